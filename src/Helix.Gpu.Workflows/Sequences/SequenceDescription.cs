using Helix.Gpu.Analysis;
using Helix.Gpu.IO.Recordings;
using Helix.Gpu.Workflows.Passes;

namespace Helix.Gpu.Workflows.Sequences;

/// <summary>Puts a search's positions and windows into the user's terms: ids, source rows, labels and the recording's clock.</summary>
internal sealed class SequenceDescription(SearchedSpikes spikes, TrialLabels labelled)
{
    private Experiment Experiment => spikes.Plan.Experiment;

    public static double TimeOf(Occurrence occurrence, TrialSelection windows) =>
        occurrence.Time + (windows.Origins?[occurrence.Trial] ?? 0);

    public SequencesResult Of(SequenceFindings findings) => new()
    {
        Sequences = Array.ConvertAll(findings.Sequences, Describe),
        Candidates = findings.Candidates,
        P = findings.P,
        Seconds = findings.Seconds,
        SpikeCount = findings.Spikes,
        NeuronCount = spikes.Neurons,
        TrialCount = Experiment.HasTrials ? spikes.Times.Length : null,
        DroppedTrials = Experiment.Trials.Dropped,
        UnlabelledTrials = labelled.Unlabelled,
        Labels = labelled.Labels?.Names,
        SecondsByLabel = SumByLabel(spikes.Times.Select(time => (time.Trial, time.Window.Length))),
        Duration = spikes.Duration,
        EventNoun = spikes.Plan.TakesBursts ? "burst" : "spike",
    };

    private FoundSequence Describe(LearnedSequence sequence) => new()
    {
        P = sequence.P,
        Members = Array.ConvertAll(sequence.Members, Describe),
        Events = Array.ConvertAll(sequence.Events, Describe),
        EventsByLabel = SumByLabel(sequence.Events.Select(occurrence => (occurrence.Trial, 1))),
    };

    private SequenceMember Describe(Member member) => new(Experiment.Neurons.Ids[member.Position - 1], member.Lag, member.Width);

    private SequenceEvent Describe(Occurrence occurrence) =>
        new(TimeOf(occurrence, Experiment.Trials), Experiment.HasTrials ? Experiment.Trials.Rows[occurrence.Trial] : null);

    private T[]? SumByLabel<T>(IEnumerable<(int Window, T Amount)> amounts)
        where T : struct, System.Numerics.INumber<T>
    {
        if (labelled.Labels is not { } labels)
        {
            return null;
        }

        var sums = new T[labels.Count];
        foreach (var (window, amount) in amounts)
        {
            sums[labels.Of[Array.BinarySearch(labelled.Kept, window)]] += amount;
        }

        return sums;
    }
}
