namespace Helix.Gpu.Kernels.Simd.Fft;

internal enum FftMethod
{
    MixedRadix,

    /// <summary>A prime N as a convolution of length N − 1.</summary>
    Rader,

    /// <summary>Any N as a convolution of a smooth length of at least 2N − 1.</summary>
    Bluestein,
}

/// <summary>How to transform N points: the cheapest way by <see cref="FftCosts"/>.</summary>
/// <param name="Points">N.</param>
/// <param name="Method">The algorithm.</param>
/// <param name="Length">The length of the underlying transform.</param>
/// <param name="Height">0 for one trial in each lane; otherwise one trial is split into this many rows.</param>
/// <param name="Cost">The modelled cost for one trial in every lane.</param>
internal sealed record FftDesign(int Points, FftMethod Method, int Length, int Height, double Cost)
{
    /// <summary>Splits are judged and tabulated for this many lanes at every SIMD width, to give the same bits.</summary>
    public const int Group = 16;

    // Past this length a register's worth of trials leaves the second-level cache.
    private const int LongestInLanes = 2048;
    private const int LongestWithWholeTwiddles = 1 << 15;

    public bool IsSplit => Height > 0;

    public int Width => Length / Height;

    /// <summary>Whether a split's twiddles are few enough to be tabulated whole, and not as two factors.</summary>
    public bool HasWholeTwiddles => Length <= LongestWithWholeTwiddles;

    public static FftDesign For(int points)
    {
        var best = Cheapest(points, FftMethod.MixedRadix, points, null);
        if (points > 2 && points <= LongestInLanes && Primes.IsPrime(points))
        {
            best = Cheapest(points, FftMethod.Rader, points - 1, best);
        }

        int least = Math.Max(4, 2 * points - 1);
        foreach (int length in FftCosts.SmoothLengths(least))
        {
            // Small lengths are sparse, so there any candidate may win.
            if (length <= 1.15 * least || length <= 2 * LongestInLanes)
            {
                best = Cheapest(points, FftMethod.Bluestein, length, best);
            }
        }

        return best!;
    }

    public static int RoundUp(int count) => (count + Group - 1) / Group * Group;

    /// <summary>Slots in one band of a split. Never a multiple of a large power of two, which would crowd cache sets.</summary>
    public int BandStride => RoundUp(Width) + 1;

    public RowFootprint Footprint(int complexBytes)
    {
        if (!IsSplit)
        {
            return new(8L * Length * complexBytes, 0, (long)(RoundUp(Points) + Length + 2 * Group) * Group * complexBytes);
        }

        long matrix = (long)RoundUp(Height) * BandStride * complexBytes;
        long twiddles = (HasWholeTwiddles ? matrix : 0) + (matrix / Group) + (RoundUp(Height) * (Group + 2L) + 2L * Width) * complexBytes;
        long chirps = Method == FftMethod.Bluestein ? matrix + ((long)Points + Width) * complexBytes : 0;
        return new(twiddles + chirps, matrix, (RoundUp(Height) + 2L * Group) * Group * complexBytes);
    }

    private static FftDesign? Cheapest(int points, FftMethod method, int length, FftDesign? best)
    {
        int transforms = method == FftMethod.MixedRadix ? 1 : 2;
        bool isInHalves = method == FftMethod.Bluestein && length <= LongestInLanes;
        if (isInHalves && length % 2 != 0)
        {
            return best;
        }

        double perPoint = FftCosts.PerPoint(isInHalves ? length / 2 : length), least = best?.Cost ?? double.PositiveInfinity;
        if (transforms * length * perPoint >= least)
        {
            return best;
        }

        if (length <= LongestInLanes)
        {
            double cost = transforms * length * perPoint + (5 * points + (isInHalves ? 2 : 1) * length) * FftCosts.Sweep;
            return cost < least ? new(points, method, length, 0, cost) : best;
        }

        int root = (int)Math.Sqrt(length);
        for (int height = Math.Max(2, root / 4); height <= 2 * root; height++)
        {
            int width = length / height;
            if (width * height != length || (method == FftMethod.Bluestein && width % Group != 0))
            {
                continue;
            }

            // Lanes that padding leaves idle cost as much as busy ones; of equal splits the squarest stays in cache best.
            double columns = (double)height * RoundUp(width) * (FftCosts.PerPoint(height) + 4 * FftCosts.Sweep);
            double rows = (double)width * RoundUp(height) * (FftCosts.PerPoint(width) + FftCosts.Sweep);
            double cost = transforms * (columns + rows) * (1 + 0.002 * Math.Abs(Math.Log2((double)height / width) + 0.1));
            if (cost < least)
            {
                (best, least) = (new(points, method, length, height, cost), cost);
            }
        }

        return best;
    }
}
