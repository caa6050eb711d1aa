namespace Helix.Gpu.Workflows;

/// <summary>What a pass over the spikes computed, and how it was checked.</summary>
public sealed record TransformSummary
{
    internal TransformSummary()
    {
    }

    /// <summary>Rows: trials, or sliding windows.</summary>
    public int TrialCount { get; internal init; }

    /// <summary>N.</summary>
    public int NeuronCount { get; internal init; }

    /// <summary>How N was found.</summary>
    public string NeuronsFrom { get; internal init; } = "";

    /// <summary>Clusters that were left out because Phy labels them noise.</summary>
    public int NoiseClusters { get; internal init; }

    /// <summary>Columns.</summary>
    public int HelixCount { get; internal init; }

    /// <summary>Spikes, or bursts, inside the windows.</summary>
    public long SpikeCount { get; internal init; }

    /// <summary>Trials that could not be used. The warnings say why.</summary>
    public int DroppedTrials { get; internal init; }

    /// <summary>What computed.</summary>
    public string Device { get; internal init; } = "";

    /// <summary>The kernel that ran.</summary>
    public TransformKernel Kernel { get; internal init; }

    /// <summary>How the rows were checked.</summary>
    public VerifyMode Verify { get; internal init; }

    /// <summary>Rows that were compared with the reference.</summary>
    public int VerifiedTrials { get; internal init; }

    /// <summary>The largest error among those; null if there are none.</summary>
    public double? WorstError { get; internal init; }

    /// <summary>Why the CPU took over from a GPU; null if it did not.</summary>
    public string? Fallback { get; internal init; }

    internal string RowNoun { get; init; } = "trial";

    internal string EventNoun { get; init; } = "spike";
}
