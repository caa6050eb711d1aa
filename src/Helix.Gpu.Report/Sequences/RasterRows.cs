using Helix.Gpu.Analysis;
using Helix.Gpu.Sampling;

namespace Helix.Gpu.Report.Sequences;

/// <summary>The neurons that a raster of sequences has room for: members, and a sample of the others.</summary>
internal sealed class RasterRows
{
    private const int MostRows = 300, MostMembers = 200, FewestOthers = 50;

    /// <param name="sequences">All that were found.</param>
    /// <param name="shown">How many of them get rows.</param>
    /// <param name="neurons">N.</param>
    public RasterRows(LearnedSequence[] sequences, int shown, int neurons)
    {
        bool allFit = neurons <= MostRows;
        int mostOfEach = allFit ? neurons : MostMembers / Math.Max(shown, 1);
        int[][] members = [.. sequences.Take(shown).Select(sequence => Array.ConvertAll(sequence.Members, member => member.Position))];
        Members = Array.ConvertAll(members, positions => EvenSample.Of(positions, mostOfEach));

        // Few members among many others would be too thin a band to see.
        int memberRows = Members.Sum(positions => positions.Length);
        int mostOthers = allFit || shown == 0 ? MostRows : Math.Clamp(memberRows, FewestOthers, MostRows - MostMembers);
        Others = SampleOfOthers([.. members.SelectMany(positions => positions)], neurons, mostOthers);
        InGivenOrder = [.. Members.SelectMany(positions => positions).Union(Others).Order()];
    }

    /// <summary>Each sequence's positions, by rising lag. A neuron may be in several.</summary>
    public int[][] Members { get; }

    public int[] Others { get; }

    /// <summary>Each of those positions once, rising.</summary>
    public int[] InGivenOrder { get; }

    private static int[] SampleOfOthers(HashSet<int> members, int neurons, int most)
    {
        int others = neurons - members.Count;
        int stride = Math.Max(1, (others + most - 1) / most);
        return [.. Enumerable.Range(1, neurons).Where(position => !members.Contains(position)).Where((_, rank) => rank % stride == 0)];
    }
}
