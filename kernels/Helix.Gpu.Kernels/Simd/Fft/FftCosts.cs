namespace Helix.Gpu.Kernels.Simd.Fft;

/// <summary>
/// The cost model that plans choose by. Its unit is about one cycle for one register of complex values.
/// It depends on the length alone, never on the machine, so that every machine computes the same bits.
/// </summary>
internal static class FftCosts
{
    public const int LargestRadix = 31;

    /// <summary>A pass that loads, multiplies and stores.</summary>
    public const double Sweep = 2;

    /// <summary>The passes for a length, outermost first; empty for 1 and for lengths with a large prime factor.</summary>
    public static int[] Radices(int length)
    {
        var radices = new List<int>();
        for (int sixes = Sixes(length); sixes > 0; sixes--, length /= 6)
        {
            radices.Add(6);
        }

        int twos = BitOperations.TrailingZeroCount(length);
        length >>= twos;
        for (int prime = 3; prime <= LargestRadix; prime += 2)
        {
            for (; length % prime == 0; length /= prime)
            {
                radices.Add(prime);
            }
        }

        // As many eights as leave no radix 2. They go last, where legs are close and do not compete for cache sets.
        int fours = twos == 1 ? 0 : twos * 2 % 3;
        for (int pass = 0; pass < fours + (twos - 2 * fours + 2) / 3; pass++)
        {
            radices.Add(twos == 1 ? 2 : pass < fours ? 4 : 8);
        }

        return length == 1 ? [.. radices] : [];
    }

    /// <summary>Where decimation in frequency with these radices leaves each bin.</summary>
    public static int[] DigitReversal(int length, int[] radices)
    {
        int[] slots = new int[length];
        for (int level = 0, known = 1; level < radices.Length; known *= radices[level++])
        {
            int stride = length / known / radices[level];
            for (int bin = known; bin < known * radices[level]; bin++)
            {
                slots[bin] = slots[bin - known] + stride;
            }
        }

        return slots;
    }

    /// <summary>The cost for each point of a mixed-radix transform; infinite where there is none.</summary>
    public static double PerPoint(int length) => WithSixes(length, Sixes(length));

    /// <summary>How many passes of radix 6 make a length cheapest.</summary>
    private static int Sixes(int length)
    {
        int best = 0;
        for (int sixes = 1, rest = length; rest % 6 == 0; sixes++, rest /= 6)
        {
            best = WithSixes(length, sixes) < WithSixes(length, best) ? sixes : best;
        }

        return best;
    }

    private static double WithSixes(int length, int sixes) => sixes == 0 ? WithoutSixes(length) : 2.6 + WithSixes(length / 6, sixes - 1);

    private static double WithoutSixes(int length)
    {
        int twos = BitOperations.TrailingZeroCount(length);
        double cost = twos == 1 ? 2 : 0.9 * twos + 0.4 * (twos * 2 % 3);
        length >>= twos;
        for (int prime = 3; prime <= LargestRadix && length > 1; prime += 2)
        {
            for (; length % prime == 0; length /= prime)
            {
                cost += prime switch { 3 => 2.3, 5 => 3.1, 7 => 4.2, _ => 2 + 0.8 * prime };
            }
        }

        return length == 1 ? cost : double.PositiveInfinity;
    }

    /// <summary>The lengths in [least, 2·least) with no prime factor above 7.</summary>
    public static List<int> SmoothLengths(int least)
    {
        var lengths = new List<int>();
        for (long sevens = 1; sevens < 2L * least; sevens *= 7)
        {
            for (long fives = sevens; fives < 2L * least; fives *= 5)
            {
                for (long odd = fives; odd < 2L * least; odd *= 3)
                {
                    lengths.Add((int)(odd * BitOperations.RoundUpToPowerOf2((uint)((least + odd - 1) / odd))));
                }
            }
        }

        return lengths;
    }
}
