namespace Helix.Gpu.Workflows;

/// <summary>A synthetic trial file or continuous recording.</summary>
public sealed record SimulateResult : Result
{
    internal SimulateResult()
    {
    }

    /// <summary>In all conditions; 0 for a continuous recording.</summary>
    public int TrialCount { get; internal init; }

    /// <summary>N.</summary>
    public int NeuronCount { get; internal init; }

    /// <summary>Planted and random.</summary>
    public long SpikeCount { get; internal init; }

    /// <summary>The values of the label column.</summary>
    public int ConditionCount { get; internal init; }

    /// <summary>Planted in a continuous recording; null for trials.</summary>
    public int? SequenceCount { get; internal init; }

    /// <summary>Of all the planted sequences; null for trials.</summary>
    public int? EventCount { get; internal init; }
}
