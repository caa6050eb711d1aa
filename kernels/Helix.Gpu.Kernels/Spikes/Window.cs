using static Helix.Gpu.Kernels.Jit.Compile;

namespace Helix.Gpu.Kernels.Spikes;

/// <summary>The half-open interval [Start, Stop) of a trial, in seconds.</summary>
internal readonly record struct Window(double Start, double Stop)
{
    /// <summary>A spike this close before an edge is on that edge, so rounding cannot move it across.</summary>
    public const double EdgeTolerance = 1e-9;

    public double Length => Stop - Start;

    public double FirstInside => Start - EdgeTolerance;

    public double FirstAfter => Stop - EdgeTolerance;

    public bool IsValid => double.IsFinite(Length) && Length > EdgeTolerance;

    [MethodImpl(Inline)]
    public bool Contains(double time) => time >= FirstInside & time < FirstAfter;
}
