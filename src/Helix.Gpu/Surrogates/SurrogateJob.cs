using static Helix.Gpu.Kernels.Jit.Compile;

namespace Helix.Gpu.Surrogates;

/// <summary>The surrogates to count for each trial.</summary>
internal sealed record SurrogateJob(NullModel Null, int Count, int Seed, double JitterSeconds = 0)
{
    /// <summary>Surrogates are computed in single precision. One this close to the observed value, relative to the row, ties with it.</summary>
    public const double TieSlack = 5e-6;

    /// <summary>
    /// What a surrogate's |μ*| must reach to count against a magnitude, in a row of a typical one. More slacks move it down.
    /// </summary>
    [MethodImpl(Inline)]
    public static double Reach(double magnitude, double typical, double slacks = 1) =>
        Math.Max(0, magnitude - slacks * TieSlack * (magnitude + typical));
}
