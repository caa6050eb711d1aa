using Helix.Gpu.Kernels.Numerics;
using static Helix.Gpu.Kernels.Jit.Compile;

namespace Helix.Gpu.Sampling;

/// <summary>
/// SplitMix64, with a stream for each (seed, a, b). Unlike <see cref="Random"/>, its numbers are the same in every
/// .NET release, and nearby seeds are unrelated.
/// </summary>
internal struct SeededRandom(long seed, long a = 0, long b = 0)
{
    private const ulong Step = unchecked((ulong)SurrogateRandom.GoldenStep);

    private ulong state = Mix(Mix(Mix((ulong)seed + Step) + (ulong)a + Step) + (ulong)b + Step);

    [MethodImpl(Inline)]
    public ulong NextBits() => Mix(state += Step);

    /// <summary>In [0, 1).</summary>
    public double NextDouble() => (NextBits() >> 11) * (1.0 / (1L << 53));

    /// <summary>In [0, count).</summary>
    [MethodImpl(Inline)]
    public int Next(int count) => (int)Math.BigMul(NextBits(), (ulong)count, out _);

    public void Shuffle<T>(Span<T> values)
    {
        for (int last = values.Length - 1; last > 0; last--)
        {
            int other = Next(last + 1);
            (values[last], values[other]) = (values[other], values[last]);
        }
    }

    public double NextGaussian() => Math.Sqrt(-2 * Math.Log(1 - NextDouble())) * Math.Cos(Math.Tau * NextDouble());

    [MethodImpl(Inline)]
    private static ulong Mix(ulong bits) => (ulong)SurrogateRandom.Mix((long)bits);
}
