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
    private readonly RowRunner<T> runner;

    public CpuSession(TransformJob job, SimdKernels<T> kernels, Func<ThreadTeam, RowRunner<T>> openRunner, int threads)
    {
        this.job = job;
        team = new(threads);
        summer = new(job, kernels, team);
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
                var ready = batch.SumsOf(first + row);
                if (ready.Sums != null)
                {
                    new Span<ComplexValue<T>>(ready.Sums, job.Neurons).CopyTo(new(runner.Sums(row), job.Neurons));
                }

                batch.SpikeCounts[first + row] = ready.Sums != null ? ready.Spikes : summer.Sum(batch, first + row, 1.0 / job.Neurons, runner.Sums(row));
            }

            runner.Run(count, (ComplexValue<T>*)batch.Rows + (long)first * job.Columns);
        }
    }

    public void Dispose()
    {
        team.Dispose();
        summer.Dispose();
        runner.Dispose();
    }
}
