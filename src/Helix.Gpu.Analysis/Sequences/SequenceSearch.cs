using Helix.Gpu.Orchestration;

namespace Helix.Gpu.Analysis;

/// <summary>Learns the orders in which neurons repeatedly fire.</summary>
internal static class SequenceSearch
{
    /// <summary>Refuses a search that cannot work, before any spike is read.</summary>
    public static void Check(int neurons, IReadOnlyList<SearchedTime> searched, double duration) => throw new NotImplementedException();

    /// <param name="source">Read twice.</param>
    /// <param name="neurons">N.</param>
    /// <param name="searched">In time order, each window at most once. No spike may be in two, or held-out time would not be held out.</param>
    /// <param name="options">Their memory is the search's own, beside what the source holds.</param>
    public static SequenceFindings Of(ISpikeSource source, int neurons, IReadOnlyList<SearchedTime> searched, SequenceOptions options) =>
        throw new NotImplementedException();
}
