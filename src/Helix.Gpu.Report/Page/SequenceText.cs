using Helix.Gpu.Analysis;
using Helix.Gpu.Messages;
using Helix.Gpu.Report.Sequences;

namespace Helix.Gpu.Report.Page;

/// <summary>What the page says of a search for sequences.</summary>
internal static class SequenceText
{
    public static readonly string[] Header = ["sequence", "neurons", "first to last lag (s)", "events", "corrected for the candidates"];

    /// <param name="search">One that ran.</param>
    /// <param name="isYes">The verdict, which is corrected for the other questions too.</param>
    public static string Effect(SequenceEvidence search, bool isYes)
    {
        var found = search.Found;
        string tried = $"Of {Wording.Count(found.Candidates, "candidate order")} of about {search.Duration:G3} s";
        if (found.Sequences is not [var strongest, ..])
        {
            return $"{tried}, none fits held-out time better than its mirror image, beyond chance. "
                + "A sequence of another duration, or one that runs forwards and backwards equally often, could be missed.";
        }

        int count = found.Sequences.Length;
        string passed = $"{tried}, those that fit held-out time better than their mirror images make {Wording.Count(count, "sequence")}.";
        string size = $"{(count > 1 ? "The strongest" : "It")} runs through {Wording.Count(strongest.Members.Length, "neuron")} "
            + $"in {Span(strongest):G2} s, and has {Wording.Count(strongest.Events.Length, "event")}.";
        string caveat = isYes
            ? "Neurons that follow a stimulus or a movement with different latencies count as a sequence too. "
                + "It does not show that they drive each other."
            : "With this many questions asked, noise can do that, so what the figures show is no finding.";
        return $"{passed} {size} {caveat}";
    }

    public static string[] Row(LearnedSequence sequence, int index) =>
        [$"{index}", $"{sequence.Members.Length:N0}", $"{Span(sequence):G3}", $"{sequence.Events.Length:N0}", Numbers.P(sequence.P)];

    public static string Methods(SequenceEvidence search) =>
        $"Sequences of about {search.Duration:G3} s were sought in {search.Found.Seconds:#,0.#} s of "
        + (search.IsJoined ? "trials, joined end to end. " : "recording. ")
        + "Candidates were the sparse leading components of the neurons' phase sums in sliding windows, "
        + "refined by alternately detecting events and refitting each neuron's lag. "
        + $"Each was tested on held-out time against its mirror image, with a correction for all {search.Found.Candidates:N0} candidates.";

    private static double Span(LearnedSequence sequence) => sequence.Members is [var first, .., var last] ? last.Lag - first.Lag : 0;
}
