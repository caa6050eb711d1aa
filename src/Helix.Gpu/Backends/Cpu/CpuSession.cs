using Helix.Gpu.Kernels.Numerics;
using Helix.Gpu.Kernels.Simd;
using Helix.Gpu.Orchestration;
using Helix.Gpu.Planning;
using Helix.Gpu.Threading;
using static Helix.Gpu.Kernels.Jit.Compile;

namespace Helix.Gpu.Backends.Cpu;

/// <summary>Takes a batch through the CPU kernels, a register's worth of trials or one large trial at a time.</summary>
internal sealed unsafe class CpuSession<T> : ISession
    where T : unmanaged
{
    private readonly TransformJob job;
    private readonly ThreadTeam team;
    private readonly TrialSummer<T> summer;
    private readonly SlidingSummer<T>? slider;
    private readonly RowRunner<T> runner;

    public CpuSession(TransformJob job, SimdKernels<T> kernels, Func<ThreadTeam, RowRunner<T>> openRunner, int threads)
    {
        this.job = job;
        team = new(threads);
        summer = new(job, kernels, team);
        slider = job.Sliding is null ? null : new(job, job.Sliding, kernels);
        runner = openRunner(team);
    }

    [MethodImpl(Hot)]
    public void Transform(TrialBatch batch)
    {
        for (int first = 0; first < batch.Count; first += runner.RowsAtOnce)
        {
            int count = Math.Min(runner.RowsAtOnce, batch.Count - first);
            for (int row = 0; row < count; row++)
            {
                batch.SpikeCounts[first + row] = Sum(batch, first + row, runner.Sums(row));
            }

            runner.Run(count, (ComplexValue<T>*)batch.Rows + (long)first * job.Columns);
        }
    }

    public void Dispose()
    {
        team.Dispose();
        summer.Dispose();
        slider?.Dispose();
        runner.Dispose();
    }

    [MethodImpl(Inline)]
    private long Sum(TrialBatch batch, int trial, ComplexValue<T>* sums)
    {
        var ready = batch.SumsOf(trial);
        if (ready.Sums != null)
        {
            var next = (ComplexValue<T>*)ready.Sums;
            for (var end = sums + job.Neurons; sums < end; sums++, next += ready.Stride)
            {
                *sums = *next;
            }

            return ready.Spikes;
        }

        bool hasSlid = slider is not null && slider.TrySum(batch, trial, sums);
        return hasSlid ? batch.SpikeBound(trial) : summer.Sum(batch, trial, 1.0 / job.Neurons, sums);
    }
}
