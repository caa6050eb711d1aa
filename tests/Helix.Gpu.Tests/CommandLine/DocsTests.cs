using System.Text.RegularExpressions;
using Helix.Gpu.Tests.Support;

namespace Helix.Gpu.Tests.CommandLine;

public sealed partial class DocsTests : CommandTest
{
    [SkippableFact]
    public void ThePythonExamplesWriteATrialFileAndReadItsResult()
    {
        Skip.IfNot(Python.HasH5py && Child.IsInstalled("h5dump"), "Needs h5py and h5dump.");
        string[] examples = [.. PythonBlocks().Matches(File.ReadAllText(Path.Combine(Repository.Root, "docs", "formats.md"))).Select(block => block.Groups[1].Value)];
        Child.Run([Python.Program, "-c", examples[0]], folder: Folder);
        Run("transform", In("trials.h5"), "-o", In("fingerprints.h5"));
        Assert.Equal("complex64 (2, 3) -0.333 right\n", Child.Run([Python.Program, "-c", $"{examples[1]}print(mu.dtype, mu.shape, f'{{mu[1, 2].real:.3f}}', side[1])"], folder: Folder));
        Assert.Contains("helix-fingerprints", Child.Run(["h5dump", In("fingerprints.h5")]), StringComparison.Ordinal);
    }

    [GeneratedRegex("```python\n(.*?)```", RegexOptions.Singleline)]
    private static partial Regex PythonBlocks();
}
