using static Helix.Gpu.Kernels.Jit.Compile;

namespace Helix.Gpu.Analysis;

/// <summary>K(λ) = Σ log I₀(aλ) over a walk's steps a, with K′ and K″.</summary>
internal readonly record struct WalkCumulants(double Value, double Slope, double Curvature)
{
    [MethodImpl(Hot)]
    public static WalkCumulants At(List<(double Step, double Count)> bins, double tilt)
    {
        double value = 0, slope = 0, curvature = 0;
        foreach (var (step, count) in bins)
        {
            var (logBessel, ratio, ratioSlope) = Bessel.Modified(step * tilt);
            value += count * logBessel;
            slope += count * step * ratio;
            curvature += count * step * step * ratioSlope;
        }

        return new(value, slope, curvature);
    }
}
