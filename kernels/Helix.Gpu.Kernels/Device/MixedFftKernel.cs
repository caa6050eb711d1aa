using ILGPU;

namespace Helix.Gpu.Kernels.Device;

/// <summary>
/// The steps of <see cref="FftKernel"/> for a length whose prime factors are 2, 3, 5 and 7, one radix to a barrier.
/// Rows come in natural order: the first load reverses the digits, unless Bluestein's convolution makes that needless.
/// </summary>
/// <remarks>Remainders are taken from their quotients: / beside % compiles to an instruction that Oclgrind lacks.</remarks>
internal static class MixedFftKernel
{
    private const int RadixMask = (1 << MixedStage.RadixBits) - 1;

    /// <summary>Kernel.</summary>
    /// <param name="sums">Rows of N slots.</param>
    /// <param name="work">Rows of the full length, between launches.</param>
    /// <param name="results">Rows of N values.</param>
    /// <param name="tables">With L the length: exp(2πi·j/L) at j; from L the filter's spectrum; from 2L the chirp.</param>
    /// <param name="scale">Applied as the rows are first loaded.</param>
    /// <param name="stage">What to do.</param>
    public static void Run<T>(ArrayView<int> sums, ArrayView<T> work, ArrayView<T> results, ArrayView<T> tables, T scale, MixedStage stage)
        where T : unmanaged, IDeviceComplex<T> =>
        RunOn(new StoredRows<T>(sums, results, stage.Neurons, stage.Steps), work, results, tables, scale, stage);

    /// <summary>The body of a kernel that takes its rows from a source.</summary>
    public static void RunOn<T, TRows>(TRows rows, ArrayView<T> work, ArrayView<T> results, ArrayView<T> tables, T scale, MixedStage stage)
        where T : unmanaged, IDeviceComplex<T>
        where TRows : struct, IRowSource<T>
    {
        var tile = SharedMemory.Allocate<T>(1 << FftKernel.LogTile<T>());
        int band = Grid.IdxX / stage.TilesPerBlock, firstBlock = band * stage.BlocksPerTile;
        int firstColumn = (Grid.IdxX - band * stage.TilesPerBlock) * stage.Run;
        int run = IntrinsicMath.Min(stage.Run, stage.Stride - firstColumn);
        int count = IntrinsicMath.Min(stage.BlocksPerTile, stage.Blocks - firstBlock) * stage.Size * run;
        int origin = firstBlock * stage.Size * stage.Stride + firstColumn;
        bool isBluestein = stage.Neurons != stage.Length;
        for (int local = Group.IdxX; local < count; local += Group.DimX)
        {
            int at = origin + Spread(local, run, stage), row = at / stage.Length, point = at - row * stage.Length;
            var value = default(T);
            if ((stage.Steps & (FftSteps.FromSums | FftSteps.FromValues)) == 0)
            {
                value = work[at];
            }
            else if (point < stage.Neurons)
            {
                int slot = isBluestein ? point : Before(Reversed(point, stage.AllRadices), stage);
                value = rows.At(row, slot);
                value = value.Times(isBluestein ? tables[2 * stage.Length + point].Times(scale) : scale);
            }

            tile[local] = value;
        }

        LocalBarrier.Wait();
        for (int left = (stage.Steps & FftSteps.Descend) != 0 ? stage.Levels : 0; left > 0; left--)
        {
            Level(tile, tables, firstColumn, run, count, left - 1, stage, ascends: false);
            LocalBarrier.Wait();
        }

        for (int local = (stage.Steps & FftSteps.Filter) != 0 ? Group.IdxX : count; local < count; local += Group.DimX)
        {
            tile[local] = tile[local].Times(tables[stage.Length + (origin + local) % stage.Length]).Swapped();
        }

        LocalBarrier.Wait();
        for (int level = (stage.Steps & FftSteps.Ascend) != 0 ? 0 : stage.Levels; level < stage.Levels; level++)
        {
            Level(tile, tables, firstColumn, run, count, level, stage, ascends: true);
            LocalBarrier.Wait();
        }

        for (int local = Group.IdxX; local < count; local += Group.DimX)
        {
            int at = origin + Spread(local, run, stage), row = at / stage.Length, point = at - row * stage.Length;
            if ((stage.Steps & FftSteps.ToResults) == 0)
            {
                work[at] = tile[local];
            }
            else if (!isBluestein)
            {
                results[row * stage.Neurons + Before(point, stage)] = tile[local];
            }
            else if (point < stage.Neurons)
            {
                results[row * stage.Neurons + point] = tile[local].Swapped().Times(tables[2 * stage.Length + point]);
            }
        }
    }

    /// <summary>From a place in the tile to its distance from the tile's origin in the row.</summary>
    private static int Spread(int local, int run, MixedStage stage) => local + local / run * (stage.Stride - run);

    /// <summary>The column of a position or a helix. They count from 1, and N is the transform's 0.</summary>
    private static int Before(int point, MixedStage stage) => (point == 0 ? stage.Length : point) - 1;

    /// <summary>The point whose value decimation in time wants at a place.</summary>
    private static int Reversed(int place, long radices)
    {
        int point = 0;
        for (; radices != 0; radices >>= MixedStage.RadixBits)
        {
            int radix = (int)(radices & RadixMask), rest = place / radix;
            point = (point - rest) * radix + place;
            place = rest;
        }

        return point;
    }

    private static int RadixAt(int level, MixedStage stage)
    {
        // Zero, which the compiler cannot know. Otherwise it switches on a 3-bit integer, which Oclgrind gets wrong.
        int zero = stage.Length >> 30;
        return (stage.Radices >> (MixedStage.RadixBits * level)) & (RadixMask + zero);
    }

    /// <summary>All of a tile's butterflies of one level: decimation in time if it ascends, and otherwise in frequency.</summary>
    private static void Level<T>(
        ArrayView<T> tile, ArrayView<T> roots, int firstColumn, int run, int count, int level, MixedStage stage, bool ascends)
        where T : unmanaged, IDeviceComplex<T>
    {
        int lines = 1;
        for (int lower = 0; lower < level; lower++)
        {
            lines *= RadixAt(lower, stage);
        }

        int radix = RadixAt(level, stage), gap = lines * run, butterflies = count / radix;
        int root = stage.Length / radix, step = root / (lines * stage.Stride);
        for (int butterfly = Group.IdxX; butterfly < butterflies; butterfly += Group.DimX)
        {
            int cluster = butterfly / gap, within = butterfly - cluster * gap;
            int power = (firstColumn + Spread(within, run, stage)) * step;
            DeviceButterflies.Run(tile, roots, new(cluster * gap * radix + within, gap, power, root), radix, ascends);
        }
    }
}
