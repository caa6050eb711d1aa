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

    /// <summary>Whether the labels come in blocks, so that drift could pass for a difference.</summary>
    public bool Blocked { get; internal init; }

    /// <summary>Pairs × helices: that the mean of μ_k is the same, corrected over all pairs and helices.</summary>
    public ReadOnlyMemory<double> PFwer => Data.Read<double>("p_fwer");

    /// <summary>The same for timing alone, with spike counts taken out; empty for a fingerprint file and at harmonic 0.</summary>
    public ReadOnlyMemory<double> PTiming => Data.Names.Contains("p_timing") ? Data.Read<double>("p_timing") : default;

    /// <summary>The same for |μ_k| / ‖μ‖, which finds a helix whose phase wanders.</summary>
    public ReadOnlyMemory<double> PMagnitude => Data.Read<double>("p_magnitude");

    /// <inheritdoc cref="Contrast.MeanMagnitude"/>
    public ReadOnlyMemory<double> MeanMagnitude => Data.Read<double>("mean_magnitude");

    /// <inheritdoc cref="Contrast.PhaseConsistency"/>
    public ReadOnlyMemory<double> PhaseConsistency => Data.Read<double>("phase_consistency");
}
