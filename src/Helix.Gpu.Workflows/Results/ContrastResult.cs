using Helix.Gpu.Analysis;

namespace Helix.Gpu.Workflows;

/// <summary>The helices that differ between labels.</summary>
public sealed record ContrastResult : AnalysisResult
{
    internal ContrastResult(AnalysedTrials analysed)
        : base(analysed)
    {
    }

    /// <summary>Each pair of labels, with the helices that differ between the two.</summary>
    public IReadOnlyList<(string First, string Second, IReadOnlyList<int> Helices)> Pairs { get; internal init; } = [];

    /// <inheritdoc cref="Contrast.MeanMagnitude"/>
    public ReadOnlyMemory<double> MeanMagnitude => Data.Read<double>("mean_magnitude");

    /// <inheritdoc cref="Contrast.PhaseConsistency"/>
    public ReadOnlyMemory<double> PhaseConsistency => Data.Read<double>("phase_consistency");
}
