using CsCheck;

namespace Helix.Gpu.Tests.Support;

internal static class Seeded
{
    /// <summary>The same cases on every run. CsCheck's own seed fixes only the first; a failure prints the seed to shrink from.</summary>
    public static void Check<T>(this Gen<T> cases, int count, Action<T> assert)
    {
        for (uint seed = 1; seed <= count; seed++)
        {
            cases.Sample(assert, seed: new PCG(seed, seed * 0x9E3779B97F4A7C15).ToString(), iter: 1, threads: 1);
        }
    }
}
