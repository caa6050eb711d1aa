using Helix.Gpu.Kernels.Device;

namespace Helix.Gpu.Backends.Gpu;

/// <summary>Chooses the length of the device FFT, and cuts one that is no power of two into launches.</summary>
internal static class MixedRadixPlan
{
    /// <summary>Runs of at least eight neighbours keep loads coalesced.</summary>
    public const int LeastLogRun = 3;

    // Bluestein's length may pass 2N − 1 by this factor, to save levels or launches.
    private const double MostPadding = 1.15;

    // Assumed costs for each value: of a trip through shared memory, and through device memory. A level's arithmetic costs its radix.
    private const int LevelCost = 8, LaunchCost = 36;

    private static readonly int[] Radices = [4, 2, 3, 5, 7];

    /// <summary>N if its prime factors are at most 7. Otherwise the cheapest such length near 2N − 1, for Bluestein.</summary>
    public static int LengthFor(int neurons, int tile)
    {
        if (RadicesOf(neurons).Aggregate(1, (product, radix) => product * radix) == neurons)
        {
            return neurons;
        }

        int least = 2 * neurons - 1;
        return SmoothUpTo((long)(MostPadding * least)).Where(length => length >= least).Order().MinBy(length => Cost(length, tile));
    }

    /// <summary>From the shortest stride up. Their steps and blocks are left for each launch to set.</summary>
    public static MixedStage[] Stages(int neurons, int length, int tile)
    {
        int[] sizes = [.. Sizes(length, tile)];
        long allRadices = Packed(sizes.SelectMany(RadicesOf));
        var stages = new MixedStage[sizes.Length];
        for (int index = 0, stride = 1; index < sizes.Length; stride *= sizes[index++])
        {
            int size = sizes[index], columns = tile / size, tilesPerBlock = (stride + columns - 1) / columns;
            int[] radices = [.. RadicesOf(size)];
            stages[index] = new()
            {
                AllRadices = allRadices,
                Radices = (int)Packed(radices),
                Levels = radices.Length,
                Size = size,
                Stride = stride,
                Neurons = neurons,
                Length = length,
                BlocksPerTile = stride == 1 ? columns : 1,
                TilesPerBlock = tilesPerBlock,
                Run = Math.Min(columns, stride),
            };
        }

        return stages;
    }

    private static long Cost(int length, int tile) =>
        (long)length * Sizes(length, tile).Sum(size => LaunchCost + RadicesOf(size).Sum(radix => LevelCost + radix));

    /// <summary>Each launch takes the largest factor that its tiles hold.</summary>
    private static IEnumerable<int> Sizes(int length, int tile)
    {
        for (int left = length, most = tile; left > 1; most = tile >> LeastLogRun)
        {
            int size = Math.Min(left, most);
            while (left % size != 0)
            {
                size--;
            }

            left /= size;
            yield return size;
        }
    }

    /// <summary>Larger prime factors are left out.</summary>
    private static IEnumerable<int> RadicesOf(int size)
    {
        foreach (int radix in Radices)
        {
            for (; size % radix == 0; size /= radix)
            {
                yield return radix;
            }
        }
    }

    private static long Packed(IEnumerable<int> radices) =>
        radices.Reverse().Aggregate(0L, (packed, radix) => (packed << MixedStage.RadixBits) + radix);

    private static List<int> SmoothUpTo(long most)
    {
        List<int> lengths = [1];
        foreach (int prime in Radices.Where(radix => radix != 4))
        {
            for (int at = 0; at < lengths.Count; at++)
            {
                if ((long)lengths[at] * prime <= most)
                {
                    lengths.Add(lengths[at] * prime);
                }
            }
        }

        return lengths;
    }
}
