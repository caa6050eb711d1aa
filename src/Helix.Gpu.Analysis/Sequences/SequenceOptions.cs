namespace Helix.Gpu.Analysis;

/// <summary>For <see cref="SequenceSearch"/>.</summary>
internal sealed record SequenceOptions : AnalysisOptions
{
    /// <summary>Roughly how long a sequence lasts, in seconds.</summary>
    public required double Duration { get; init; }
}
