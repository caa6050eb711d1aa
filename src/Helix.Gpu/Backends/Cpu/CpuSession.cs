using Helix.Gpu.Kernels.Simd;
using Helix.Gpu.Orchestration;
using Helix.Gpu.Threading;

namespace Helix.Gpu.Backends.Cpu;

/// <summary>Takes a batch through the CPU kernels, a register's worth of trials or one large trial at a time.</summary>
internal sealed unsafe class CpuSession<T> : ISession
    where T : unmanaged
{
    private readonly TransformJob job;
    private readonly Team team;
    private readonly TrialSummer<T> summer;
    private readonly RowRunner<T> runner;

    // Where an FFT puts all helices when only some are wanted.
    private readonly NativeBuffer? wholeRows;

    public CpuSession(TransformJob job, SimdKernels<T> kernels, RowTransform<T> plan, RowFootprint footprint, bool picksColumns, int threads)
    {
        this.job = job;
        team = new(threads);
        summer = new(job, kernels, team);
        runner = new(plan, footprint, job.Neurons, team);
        wholeRows = picksColumns ? NativeBuffer.Of<ComplexValue<T>>((long)plan.RowsAtOnce * job.Neurons) : null;
    }

    [MethodImpl(Hot)]
    public void Transform(TrialBatch batch)
    {
        for (int first = 0; first < batch.Count; first += runner.RowsAtOnce)
        {
            int count = Math.Min(runner.RowsAtOnce, batch.Count - first);
            for (int row = 0; row < count; row++)
            {
                batch.SpikeCounts[first + row] = summer.Sum(batch, first + row, 1.0 / job.Neurons, runner.Sums(row));
            }

            var results = (ComplexValue<T>*)batch.Rows + (long)first * job.Columns;
            runner.Run(count, wholeRows is null ? results : wholeRows.As<ComplexValue<T>>());
            for (int row = 0; wholeRows is not null && row < count; row++)
            {
                foreach (int helix in job.Chosen!)
                {
                    *results++ = wholeRows.As<ComplexValue<T>>()[(long)row * job.Neurons + helix - 1];
                }
            }
        }
    }

    public void Dispose()
    {
        team.Dispose();
        summer.Dispose();
        runner.Dispose();
        wholeRows?.Dispose();
    }
}
