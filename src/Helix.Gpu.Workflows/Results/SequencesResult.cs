namespace Helix.Gpu.Workflows;

/// <summary>A neuron's place in a sequence.</summary>
/// <param name="Neuron">Its id.</param>
/// <param name="Lag">Seconds from an event's time.</param>
/// <param name="Width">Most of its spikes lie within this many seconds of the lag.</param>
public readonly record struct SequenceMember(long Neuron, double Lag, double Width);

/// <summary>One occurrence of a sequence.</summary>
/// <param name="Time">Of lag 0, in seconds on the recording's clock.</param>
/// <param name="Row">Its trial's row in the source's table; null if there are no trials.</param>
public readonly record struct SequenceEvent(double Time, long? Row);

/// <summary>Neurons that fire in a repeated order.</summary>
public sealed record FoundSequence
{
    internal FoundSequence()
    {
    }

    /// <summary>That on held-out time the order fits no better than its mirror image, corrected for every candidate.</summary>
    public double P { get; internal init; }

    /// <summary>By rising lag.</summary>
    public IReadOnlyList<SequenceMember> Members { get; internal init; } = [];

    /// <summary>In the order in which they happened.</summary>
    public IReadOnlyList<SequenceEvent> Events { get; internal init; } = [];

    /// <summary>How many events lie in the trials of each of <see cref="SequencesResult.Labels"/>; null if no label was given.</summary>
    public IReadOnlyList<int>? EventsByLabel { get; internal init; }
}

/// <summary>What a search for sequences found.</summary>
public sealed record SequencesResult : Result
{
    internal SequencesResult()
    {
    }

    /// <summary>Strongest first; empty if no candidate passed.</summary>
    public IReadOnlyList<FoundSequence> Sequences { get; internal init; } = [];

    /// <summary>How many candidates were tested.</summary>
    public int Candidates { get; internal init; }

    /// <summary>That of the strongest sequence; with none, that of the best candidate that failed.</summary>
    public double P { get; internal init; }

    /// <summary>The time that was searched. Where trials overlap, it counts once.</summary>
    public double Seconds { get; internal init; }

    /// <summary>The spikes, or bursts, in that time.</summary>
    public long SpikeCount { get; internal init; }

    /// <summary>N.</summary>
    public int NeuronCount { get; internal init; }

    /// <summary>Trials that were searched; null if the recording was searched without any.</summary>
    public int? TrialCount { get; internal init; }

    /// <summary>Trials that could not be used.</summary>
    public int DroppedTrials { get; internal init; }

    /// <summary>Trials that were left out because they have no label.</summary>
    public int UnlabelledTrials { get; internal init; }

    /// <summary>The label's values; null if no label was given.</summary>
    public IReadOnlyList<string>? Labels { get; internal init; }

    /// <summary>The time searched under each of <see cref="Labels"/>, to judge its events by; null without a label.</summary>
    public IReadOnlyList<double>? SecondsByLabel { get; internal init; }

    /// <summary>The tables that were written, two for each sequence.</summary>
    public IReadOnlyList<string> Tables { get; internal init; } = [];

    /// <summary>The figure that was written; null if there is none.</summary>
    public string? Figure { get; internal init; }

    internal double Duration { get; init; }

    internal double Alpha { get; init; }

    internal int Seed { get; init; }

    internal string EventNoun { get; init; } = "spike";
}
