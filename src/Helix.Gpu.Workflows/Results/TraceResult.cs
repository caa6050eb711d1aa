namespace Helix.Gpu.Workflows;

/// <summary>A spike that belongs to a helix.</summary>
/// <param name="Trial">Its trial's row in the source, from 0.</param>
/// <param name="Neuron">The id.</param>
/// <param name="Time">In seconds.</param>
/// <param name="Helix">k.</param>
/// <param name="Residual">How late it is for the helix, as a share of a turn; negative if early.</param>
/// <param name="TimeInTrial">Where its sliding window starts; null for whole trials.</param>
public readonly record struct HelixSpike(long Trial, long Neuron, double Time, int Helix, double Residual, double? TimeInTrial);

/// <summary>The spikes that make some helices.</summary>
public sealed record TraceResult : Result
{
    internal TraceResult(TransformSummary run) => Run = run;

    /// <summary>What was computed.</summary>
    public TransformSummary Run { get; }

    /// <summary>How many were found. A spike counts once for each helix and window that it belongs to.</summary>
    public long TracedSpikes { get; internal init; }

    /// <summary>By trial, then by helix; null if they went to a file.</summary>
    public IReadOnlyList<HelixSpike>? Spikes { get; internal init; }
}
