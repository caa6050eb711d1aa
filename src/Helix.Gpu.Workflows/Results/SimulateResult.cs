namespace Helix.Gpu.Workflows;

/// <summary>A synthetic trial file.</summary>
public sealed record SimulateResult : Result
{
    internal SimulateResult()
    {
    }

    /// <summary>In all conditions.</summary>
    public int TrialCount { get; internal init; }

    /// <summary>N.</summary>
    public int NeuronCount { get; internal init; }

    /// <summary>Planted and random.</summary>
    public long SpikeCount { get; internal init; }

    /// <summary>The values of the label column.</summary>
    public int ConditionCount { get; internal init; }
}
