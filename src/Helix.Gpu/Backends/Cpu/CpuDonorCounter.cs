using Helix.Gpu.Kernels.Memory;
using Helix.Gpu.Kernels.Numerics;
using Helix.Gpu.Kernels.Simd;
using Helix.Gpu.Planning;
using Helix.Gpu.Surrogates;
using Helix.Gpu.Threading;
using static Helix.Gpu.Kernels.Jit.Compile;

namespace Helix.Gpu.Backends.Cpu;

/// <summary>The trials null on the SIMD kernels. The team makes a block of surrogates, and then counts it against every trial.</summary>
internal sealed unsafe class CpuDonorCounter(
    TransformJob job, SimdKernels<float> kernels, Func<ThreadTeam, RowRunner<float>> openRunner, ThreadTeam team) : IDisposable
{
    // A tile of the block stays in the cache while some trials are counted against it.
    private const int TileColumns = 128, TileTrials = 64;

    private readonly CoordinationKernels vectors = kernels.Coordination();
    private readonly Drawer?[] drawers = new Drawer[team.Size];
    private NativeBuffer? block;

    /// <summary>Beside the transforms' own.</summary>
    public static long Bytes(TransformJob job, int threads) => 4L * BlockRows(job) * job.Columns + threads * (8L * job.Columns + (1 << 18));

    public void Count(Donors donors, int first, ReadOnlySpan<float> thresholds, Span<int> counts, Span<float> maxima)
    {
        int most = Math.Min(BlockRows(job), maxima.Length);
        NativeBuffer.Reserve<float>(ref block, (long)most * job.Columns);
        fixed (float* limits = thresholds, largest = maxima)
        fixed (int* reached = counts)
        {
            for (int done = 0; done < maxima.Length; done += most)
            {
                int rows = Math.Min(most, maxima.Length - done);
                FillBlock(donors, first + done, rows, largest + done);
                CountBlock(rows, thresholds.Length / job.Columns, limits, reached);
            }
        }
    }

    public void Dispose()
    {
        block?.Dispose();
        Array.ForEach(drawers, drawer => drawer?.Dispose());
    }

    private static int BlockRows(TransformJob job) => Math.Clamp((1 << 18) / job.Columns, 16, 256);

    private Drawer DrawerOf(int member) => drawers[member] ??= new(job, kernels, openRunner);

    private void FillBlock(Donors donors, int first, int rows, float* maxima)
    {
        int step = DrawerOf(0).RowsAtOnce;
        team.For((rows + step - 1) / step, (part, member) =>
        {
            int done = part * step;
            int count = Math.Min(step, rows - done);
            var values = DrawerOf(member).Run(donors, first + done, count);
            for (int row = done; row < done + count; row++, values += job.Columns)
            {
                maxima[row] = vectors.Square(values, job.Columns, block!.As<float>() + (long)row * job.Columns);
            }
        });
    }

    private void CountBlock(int rows, int trials, float* thresholds, int* counts)
    {
        int columns = job.Columns;
        int across = (columns + TileColumns - 1) / TileColumns;
        team.For(across * ((trials + TileTrials - 1) / TileTrials), (tile, _) =>
        {
            int column = tile % across * TileColumns;
            int firstTrial = tile / across * TileTrials;
            for (int trial = firstTrial; trial < Math.Min(firstTrial + TileTrials, trials); trial++)
            {
                long at = (long)trial * columns + column;
                vectors.Count(block!.As<float>() + column, columns, rows, Math.Min(TileColumns, columns - column), thresholds + at,
                    counts + at);
            }
        });
    }

    /// <summary>One thread's buffers.</summary>
    private sealed class Drawer : IDisposable
    {
        private const int Block = 256;

        private readonly int neurons;
        private readonly SurrogateKernels hashes;
        private readonly ThreadTeam alone = new(1);
        private readonly RowRunner<float> runner;
        private readonly NativeBuffer results;
        private readonly NativeBuffer draws = NativeBuffer.Of<int>(2 * Block);

        public Drawer(TransformJob job, SimdKernels<float> kernels, Func<ThreadTeam, RowRunner<float>> openRunner)
        {
            neurons = job.Neurons;
            hashes = kernels.Surrogates();
            runner = openRunner(alone);
            results = NativeBuffer.Of<ComplexValue<float>>((long)runner.RowsAtOnce * job.Columns);
        }

        public int RowsAtOnce => runner.RowsAtOnce;

        /// <summary>Some surrogates' fingerprints, valid until the next call.</summary>
        public ComplexValue<float>* Run(Donors donors, int first, int count)
        {
            for (int row = 0; row < count; row++)
            {
                Gather(donors, SurrogateRandom.Key(donors.Key, first + row), runner.Sums(row));
            }

            runner.Run(count, results.As<ComplexValue<float>>());
            return results.As<ComplexValue<float>>();
        }

        public void Dispose()
        {
            runner.Dispose();
            alone.Dispose();
            results.Dispose();
            draws.Dispose();
        }

        /// <summary>By <see cref="SurrogateRandom.Below"/>, with its two hashes done in registers.</summary>
        [MethodImpl(Hot)]
        private void Gather(Donors donors, long key, ComplexValue<float>* target)
        {
            float scale = 1f / neurons;
            int* coarse = draws.As<int>(), fine = coarse + Block;
            var values = donors.Row(0);
            for (int first = 0, range = donors.Count; first < neurons; first += Block)
            {
                int count = Math.Min(Block, neurons - first);
                hashes.Bits(SurrogateRandom.CoarseKey(key), first, count, coarse);
                hashes.Bits(SurrogateRandom.FineKey(key), first, count, fine);
                for (int at = 0; at < count; at++)
                {
                    var value = values[(long)SurrogateRandom.Scale(coarse[at], fine[at], range) * neurons + first + at];
                    *target++ = new(value.Re * scale, value.Im * scale);
                }
            }
        }
    }
}
