using ILGPU;

namespace Helix.Gpu.Kernels.Device;

/// <summary>
/// A batched in-place FFT whose length is a power of two: N itself, or that of Bluestein's convolution.
/// A group loads a tile, takes it through several levels in shared memory, two levels to a barrier, and stores it.
/// Chirps, the filter and the scaling ride on those loads and stores, so a row that fits a tile needs one launch.
/// </summary>
internal static class FftKernel
{
    /// <summary>16 KiB of shared memory in either precision, half of what OpenCL guarantees.</summary>
    public static int LogTile<T>()
        where T : unmanaged, IDeviceComplex<T> => 12 - default(T).Limbs;

    /// <summary>Kernel.</summary>
    /// <param name="sums">Rows of N slots.</param>
    /// <param name="work">Rows of the full length, between launches.</param>
    /// <param name="results">Rows of N values.</param>
    /// <param name="tables">With L the length: exp(iπ·j/h) at h + j; from L the filter's spectrum; from 2L the chirp.</param>
    /// <param name="scale">Applied as the rows are first loaded.</param>
    /// <param name="stage">What to do.</param>
    public static void Run<T>(ArrayView<int> sums, ArrayView<T> work, ArrayView<T> results, ArrayView<T> tables, T scale, FftStage stage)
        where T : unmanaged, IDeviceComplex<T> =>
        RunOn(new StoredRows<T>(sums, results, stage.Neurons, stage.Steps), work, results, tables, scale, stage);

    /// <summary>The body of a kernel that takes its rows from a source.</summary>
    public static void RunOn<T, TRows>(TRows rows, ArrayView<T> work, ArrayView<T> results, ArrayView<T> tables, T scale, FftStage stage)
        where T : unmanaged, IDeviceComplex<T>
        where TRows : struct, IRowSource<T>
    {
        var tile = SharedMemory.Allocate<T>(1 << LogTile<T>());
        int length = 1 << stage.LogLength, logGroups = stage.LogStride - stage.LogRun;
        int origin = ((Grid.IdxX >> logGroups) << (logGroups + LogTile<T>())) + ((Grid.IdxX & ((1 << logGroups) - 1)) << stage.LogRun);
        int count = stage.LogStride > 0 ? 1 << LogTile<T>() : IntrinsicMath.Min(1 << LogTile<T>(), (stage.Rows << stage.LogLength) - origin);
        bool isBluestein = stage.Neurons != length;
        for (int local = Group.IdxX; local < count; local += Group.DimX)
        {
            int at = origin + Spread(local, stage), point = at & (length - 1);
            var value = default(T);
            if ((stage.Steps & (FftSteps.FromSums | FftSteps.FromValues)) == 0)
            {
                value = work[at];
            }
            else if (point < stage.Neurons)
            {
                value = rows.At(at >> stage.LogLength, point);
                value = value.Times(isBluestein ? tables[2 * length + point].Times(scale) : scale);
            }

            tile[local] = value;
        }

        LocalBarrier.Wait();
        for (int left = (stage.Steps & FftSteps.Descend) != 0 ? stage.Levels : 0; left > 0; left -= 2)
        {
            Descend(tile, tables, origin, count, left, stage);
            LocalBarrier.Wait();
        }

        for (int local = (stage.Steps & FftSteps.Filter) != 0 ? Group.IdxX : count; local < count; local += Group.DimX)
        {
            tile[local] = tile[local].Times(tables[length + ((origin + local) & (length - 1))]).Swapped();
        }

        LocalBarrier.Wait();
        for (int done = (stage.Steps & FftSteps.Ascend) != 0 ? 0 : stage.Levels; done < stage.Levels; done += 2)
        {
            Ascend(tile, tables, origin, count, done, stage);
            LocalBarrier.Wait();
        }

        for (int local = Group.IdxX; local < count; local += Group.DimX)
        {
            int at = origin + Spread(local, stage), point = at & (length - 1), row = (at >> stage.LogLength) * stage.Neurons;
            if ((stage.Steps & FftSteps.ToResults) == 0)
            {
                work[at] = tile[local];
            }
            else if (!isBluestein)
            {
                // Helix N is bin 0.
                results[row + ((point - 1) & (length - 1))] = tile[local];
            }
            else if (point < stage.Neurons)
            {
                results[row + point] = tile[local].Swapped().Times(tables[2 * length + point]);
            }
        }
    }

    /// <summary>Kernel: takes the chosen helices out of whole rows. <paramref name="helices"/> is as in <see cref="DirectKernel"/>.</summary>
    public static void Pick<T>(ArrayView<T> whole, ArrayView<int> helices, ArrayView<T> chosen, int neurons, int columns, int count)
        where T : unmanaged, IDeviceComplex<T>
    {
        int end = IntrinsicMath.Min((Grid.IdxX + 1) * ExactSums.Stretch, count);
        for (int at = Grid.IdxX * ExactSums.Stretch + Group.IdxX; at < end; at += Group.DimX)
        {
            int row = at / columns, k = helices[2 * (at - row * columns)];
            chosen[at] = whole[row * neurons + (k == 0 ? neurons : k) - 1];
        }
    }

    /// <summary>From a place in the tile to its distance from the tile's origin in the row.</summary>
    private static int Spread(int local, FftStage stage) =>
        ((local >> stage.LogRun) << stage.LogStride) + (local & ((1 << stage.LogRun) - 1));

    /// <summary>Decimation in frequency: the top two of the levels left, or the last one.</summary>
    private static void Descend<T>(ArrayView<T> tile, ArrayView<T> twiddles, int origin, int count, int left, FftStage stage)
        where T : unmanaged, IDeviceComplex<T>
    {
        int levels = left > 1 ? 2 : 1, gap = 1 << (stage.LogRun + left - levels), half = 1 << (stage.LogStride + left - levels);
        for (int butterfly = Group.IdxX; butterfly < count >> levels; butterfly += Group.DimX)
        {
            int at = ((butterfly & -gap) << levels) + (butterfly & (gap - 1)), power = (origin + Spread(at, stage)) & (half - 1);
            T a = tile[at], b = tile[at + gap], inner = twiddles[half + power];
            if (levels == 2)
            {
                T c = tile[at + 2 * gap], d = tile[at + 3 * gap], outer = twiddles[2 * half + power];
                T even = a.Minus(c).Times(outer), odd = b.Minus(d).Times(outer).TimesI();
                tile[at + 2 * gap] = even.Plus(odd);
                tile[at + 3 * gap] = even.Minus(odd).Times(inner);
                a = a.Plus(c);
                b = b.Plus(d);
            }

            tile[at] = a.Plus(b);
            tile[at + gap] = a.Minus(b).Times(inner);
        }
    }

    /// <summary>Decimation in time: the next two levels, or the last one.</summary>
    private static void Ascend<T>(ArrayView<T> tile, ArrayView<T> twiddles, int origin, int count, int done, FftStage stage)
        where T : unmanaged, IDeviceComplex<T>
    {
        int levels = stage.Levels - done > 1 ? 2 : 1, gap = 1 << (stage.LogRun + done), half = 1 << (stage.LogStride + done);
        for (int butterfly = Group.IdxX; butterfly < count >> levels; butterfly += Group.DimX)
        {
            int at = ((butterfly & -gap) << levels) + (butterfly & (gap - 1)), power = (origin + Spread(at, stage)) & (half - 1);
            T inner = twiddles[half + power], a = tile[at], b = tile[at + gap].Times(inner);
            T sum = a.Plus(b), difference = a.Minus(b);
            if (levels == 2)
            {
                T c = tile[at + 2 * gap], d = tile[at + 3 * gap].Times(inner), outer = twiddles[2 * half + power];
                T even = c.Plus(d).Times(outer), odd = c.Minus(d).Times(outer).TimesI();
                tile[at + 2 * gap] = sum.Minus(even);
                tile[at + 3 * gap] = difference.Minus(odd);
                sum = sum.Plus(even);
                difference = difference.Plus(odd);
            }

            tile[at] = sum;
            tile[at + gap] = difference;
        }
    }
}
