namespace Helix.Gpu.Workflows;

/// <summary>How long the transform takes in memory.</summary>
public sealed record BenchResult : Result
{
    internal BenchResult(TransformSummary run) => Run = run;

    /// <summary>What was computed.</summary>
    public TransformSummary Run { get; }

    /// <summary>How many runs were timed.</summary>
    public int Runs { get; internal init; }

    /// <summary>The best of them.</summary>
    public double Seconds { get; internal init; }

    /// <summary>In the best run.</summary>
    public double SpikesPerSecond => Run.SpikeCount / Seconds;

    /// <summary>Of sampled trials and helices, against the reference.</summary>
    public double Error { get; internal init; }
}
