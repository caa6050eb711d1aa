using Helix.Gpu.Backends.Cpu;
using Helix.Gpu.Fingerprints;
using Helix.Gpu.Kernels.Memory;
using Helix.Gpu.Kernels.Numerics;
using Helix.Gpu.Kernels.Simd;
using Helix.Gpu.Orchestration;
using Helix.Gpu.Planning;
using Helix.Gpu.Threading;

namespace Helix.Gpu.Analysis;

/// <summary>Keeps the fingerprints of trials in memory, and their neuron sums at the job's harmonic and at 0.</summary>
internal sealed unsafe class BatchSums(TransformJob job, int trials, ComplexSingle[] fingerprints) : IBatchSink, IDisposable
{
    private readonly int[] harmonics = [0, job.Harmonic];
    private readonly NativeBuffer rows = new(Bytes(job, trials));

    public long BytesPerWorker => 16L * job.Neurons;

    /// <summary>Valid once the pass is over, and until this is disposed.</summary>
    public HarmonicSums Sums => new(harmonics, [RowsOf(0), RowsOf(1)]);

    public static long Bytes(TransformJob job, int trials) => 16L * trials * RowBuffers<float>.Stride(job.Neurons);

    public void Write(TrialBatch batch)
    {
        using var alone = new ThreadTeam(1);
        using var summer = new TrialSummer<float>(job, SimdKernels<float>.Of(null), alone);
        for (int trial = 0; trial < batch.Count; trial++)
        {
            batch.Row(trial).CopyTo(fingerprints.AsSpan((batch.First + trial) * job.Columns, job.Columns));
            for (int at = 0; at < harmonics.Length; at++)
            {
                summer.Sum(batch, trial, harmonics[at], 1, Row(batch.First + trial, at));
            }
        }
    }

    public void Dispose() => rows.Dispose();

    private ComplexValue<float>* Row(int trial, int at) =>
        rows.As<ComplexValue<float>>() + (2L * trial + at) * RowBuffers<float>.Stride(job.Neurons);

    private NeuronRows RowsOf(int at) =>
        new(trials, job.Neurons, (trial, first, target) => new Span<ComplexSingle>(Row(trial, at) + first, target.Length).CopyTo(target));
}
