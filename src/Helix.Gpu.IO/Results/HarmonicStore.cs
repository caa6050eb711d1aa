using System.Collections.Concurrent;
using Helix.Gpu.Backends.Cpu;
using Helix.Gpu.Fingerprints;
using Helix.Gpu.IO.Recordings.Sources;
using Helix.Gpu.Kernels.Memory;
using Helix.Gpu.Kernels.Numerics;
using Helix.Gpu.Kernels.Simd;
using Helix.Gpu.Orchestration;
using Helix.Gpu.Planning;
using Helix.Gpu.Threading;

namespace Helix.Gpu.IO.Results;

/// <summary>
/// Sums each batch's spikes at several harmonics while they are at hand, so that one read gives all.
/// The sums are kept in memory up to a limit, and on disk beyond it.
/// </summary>
internal sealed unsafe class HarmonicStore : IBatchSink, IDisposable
{
    private readonly TransformJob job;
    private readonly int trials;
    private readonly int[] harmonics;
    private readonly BlockStore store;
    private readonly StoredBlock[][] rowsByHarmonic;
    private readonly ConcurrentBag<Summer> idle = [];

    /// <param name="job">Of the pass that this listens to.</param>
    /// <param name="trials">In that pass.</param>
    /// <param name="wanted">The harmonics beside 0.</param>
    /// <param name="memoryLimit">In bytes.</param>
    public HarmonicStore(TransformJob job, int trials, IEnumerable<int> wanted, long memoryLimit)
    {
        this.job = job;
        this.trials = trials;
        harmonics = [.. wanted.Append(0).Distinct().Order()];
        store = new(Math.Min(memoryLimit, (RowBytes + 64) * trials * harmonics.Length));
        rowsByHarmonic = Array.ConvertAll(harmonics, _ => new StoredBlock[trials]);
    }

    public long MemoryBytes => store.MemoryBytes;

    /// <summary>An accumulator and a row.</summary>
    public long BytesPerWorker => 3 * RowBytes;

    /// <summary>Valid once the pass is over, and until this is disposed.</summary>
    public HarmonicSums Sums => new(harmonics, Array.ConvertAll(rowsByHarmonic, RowsOf));

    private long RowBytes => (long)sizeof(ComplexSingle) * job.Neurons;

    public void Write(TrialBatch batch)
    {
        var summer = idle.TryTake(out var kept) ? kept : new(job);
        try
        {
            for (int trial = 0; trial < batch.Count; trial++)
            {
                for (int at = 0; at < harmonics.Length; at++)
                {
                    rowsByHarmonic[at][batch.First + trial] = Keep(summer.Sum(batch, trial, harmonics[at]));
                }
            }
        }
        finally
        {
            idle.Add(summer);
        }
    }

    public void Dispose()
    {
        store.Dispose();
        while (idle.TryTake(out var summer))
        {
            summer.Dispose();
        }
    }

    private StoredBlock Keep(ReadOnlySpan<byte> row)
    {
        byte* memory = store.TryAllocate(row.Length);
        if (memory == null)
        {
            return store.Spill(row);
        }

        row.CopyTo(new(memory, row.Length));
        return new(memory, 0);
    }

    private NeuronRows RowsOf(StoredBlock[] rows) => new(trials, job.Neurons, (trial, first, target) => store.Read(rows[trial], first, target));

    private sealed class Summer : IDisposable
    {
        private readonly int neurons;
        private readonly ThreadTeam alone = new(1);
        private readonly TrialSummer<float> summer;
        private readonly NativeBuffer row;

        public Summer(TransformJob job)
        {
            neurons = job.Neurons;
            summer = new(job, SimdKernels<float>.Of(null), alone);
            row = NativeBuffer.Zeroed(RowBuffers<float>.Stride(neurons) * sizeof(ComplexSingle));
        }

        /// <summary>Valid until the next call.</summary>
        public ReadOnlySpan<byte> Sum(TrialBatch batch, int trial, int harmonic)
        {
            summer.Sum(batch, trial, harmonic, 1, row.As<ComplexValue<float>>());
            return new(row.As<byte>(), neurons * sizeof(ComplexSingle));
        }

        public void Dispose()
        {
            summer.Dispose();
            alone.Dispose();
            row.Dispose();
        }
    }
}
