using System.Text.RegularExpressions;
using Helix.Gpu.Tests.Support;

namespace Helix.Gpu.Tests.CommandLine;

public sealed partial class DocsTests : CommandTest
{
    private const string Python = "/usr/bin/python3";

    [SkippableFact]
    public void ThePythonExamplesWriteATrialFileAndReadItsResult()
    {
        Skip.IfNot(File.Exists(Python) && Child.IsInstalled("h5dump") && HasH5py(), "Needs h5py and h5dump.");
        string[] examples = [.. PythonBlocks().Matches(File.ReadAllText(Path.Combine(Repository.Root, "docs", "formats.md"))).Select(block => block.Groups[1].Value)];
        Child.Run([Python, "-c", examples[0]], folder: Folder);
        Run("transform", In("trials.h5"), "-o", In("fingerprints.h5"));
        Assert.Equal("complex64 (2, 3) -0.333 right\n", Child.Run([Python, "-c", $"{examples[1]}print(mu.dtype, mu.shape, f'{{mu[1, 2].real:.3f}}', side[1])"], folder: Folder));
        Assert.Contains("helix-fingerprints", Child.Run(["h5dump", In("fingerprints.h5")]), StringComparison.Ordinal);
    }

    private static bool HasH5py()
    {
        using var child = new Child([Python, "-c", "import h5py"]);
        return child.Finish().Status == 0;
    }

    [GeneratedRegex("```python\n(.*?)```", RegexOptions.Singleline)]
    private static partial Regex PythonBlocks();
}
