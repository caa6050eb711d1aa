using Helix.Gpu.Analysis;
using Helix.Gpu.Messages;
using Helix.Gpu.Workflows.Calls;

namespace Helix.Gpu.Workflows.Arrays;

/// <summary>The decoder's choice of helices, for a caller who does the cross-validation.</summary>
internal static class ArrayRanking
{
    /// <summary>The columns that best separate the labels, best first.</summary>
    public static int[] Best(ReadOnlyMemory<ComplexSingle> mu, int columns, string[] labels, int top, ArraySettings settings)
    {
        if (top < 1)
        {
            throw new HelixInputException($"{OptionName.Top} is {top}, but must be at least 1.");
        }

        if (columns < 1 || mu.Length != (long)columns * labels.Length)
        {
            throw new HelixInputException($"There are {labels.Length:N0} labels for {mu.Length:N0} values in {columns:N0} columns. Give one for each row.");
        }

        var fingerprints = new FingerprintSet(mu, [.. Enumerable.Range(1, columns)]);
        var call = new Call("rank", settings, earlier: null);
        return call.Analyse("Ranking helices", new AnalysisOptions(), staged => HelixRanking.MostSelective(fingerprints, new(labels), top, staged));
    }
}
