using static Helix.Gpu.Kernels.Jit.Compile;

namespace Helix.Gpu.Kernels.Numerics;

/// <summary>
/// The counter-based generator behind all surrogates: number i of a surrogate is a keyed hash of i. It is plain
/// integer arithmetic, so the CPU and every device draw the same surrogates, in any order and in any parts.
/// </summary>
internal static class SurrogateRandom
{
    // The multipliers and shifts of Chris Wellons's triple32 hash.
    public const int Multiplier1 = unchecked((int)0xED5AD4BB), Multiplier2 = unchecked((int)0xAC4C1B51), Multiplier3 = 0x31848BAB;
    public const int Shift1 = 17, Shift2 = 11, Shift3 = 15, Shift4 = 14;

    public const long GoldenStep = unchecked((long)0x9E3779B97F4A7C15);

    public const int FeistelRounds = 8;

    /// <summary>SplitMix64's finaliser.</summary>
    [MethodImpl(Inline)]
    public static long Mix(long bits)
    {
        bits = (bits ^ (bits >>> 30)) * unchecked((long)0xBF58476D1CE4E5B9);
        bits = (bits ^ (bits >>> 27)) * unchecked((long)0x94D049BB133111EB);
        return bits ^ (bits >>> 31);
    }

    /// <summary>The key of one surrogate of a trial.</summary>
    [MethodImpl(Inline)]
    public static long Key(long trialKey, int surrogate) => Mix(trialKey + (surrogate + 1) * GoldenStep);

    [MethodImpl(Inline)]
    public static int Bits(long key, int index)
    {
        int bits = index + (int)key;
        bits = (bits ^ (bits >>> Shift1)) * Multiplier1;
        bits = ((bits ^ (bits >>> Shift2)) + (int)(key >> 32)) * Multiplier2;
        bits = (bits ^ (bits >>> Shift3)) * Multiplier3;
        return bits ^ (bits >>> Shift4);
    }

    /// <summary>In [0, count). It takes two numbers, as 32 bits would favour some of millions of neurons.</summary>
    [MethodImpl(Inline)]
    public static int Below(long key, int index, int count) => Scale(Bits(CoarseKey(key), index), Bits(FineKey(key), index), count);

    [MethodImpl(Inline)]
    public static long CoarseKey(long key) => key + 1;

    [MethodImpl(Inline)]
    public static long FineKey(long key) => key + GoldenStep;

    /// <summary>A fraction of 64 bits, times the count.</summary>
    [MethodImpl(Inline)]
    public static int Scale(int coarse, int fine, int count) =>
        (int)(((coarse & 0xFFFF_FFFFL) * count + (((fine & 0xFFFF_FFFFL) * count) >> 32)) >> 32);

    /// <summary>The side of the square that <see cref="Permute"/> shuffles. Tiny squares would mix poorly.</summary>
    public static int Side(int count) => Math.Max(8, (int)Math.Ceiling(Math.Sqrt(count)));

    /// <summary>Where a random permutation of [0, count) takes an index: a Feistel network, repeated until it lands in range.</summary>
    [MethodImpl(Inline)]
    public static int Permute(long key, int index, int count, int side)
    {
        int left = index / side, right = index - left * side;
        do
        {
            for (int round = 0; round < FeistelRounds; round++)
            {
                int sum = left + (((Bits(key, right * FeistelRounds + round) >>> 14) * side) >> 18);
                left = right;
                right = sum >= side ? sum - side : sum;
            }

            index = left * side + right;
        }
        while (index >= count);

        return index;
    }
}
