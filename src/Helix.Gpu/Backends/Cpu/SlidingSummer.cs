using Helix.Gpu.Kernels.Numerics;
using Helix.Gpu.Kernels.Simd;
using Helix.Gpu.Kernels.Spikes;
using Helix.Gpu.Orchestration;
using Helix.Gpu.Planning;

namespace Helix.Gpu.Backends.Cpu;

/// <summary>
/// A sliding window's neuron sums, from those of the window before it: the spikes that left are taken away, those that entered
/// are added, and the sums are turned by the phase of the window's start. Summing afresh gives the same bits.
/// </summary>
internal sealed unsafe class SlidingSummer<T>(TransformJob job, SlidingPlan plan, SimdKernels<T> kernels) : IDisposable
    where T : unmanaged
{
    private readonly RunningSums<T> running = kernels.Running(job.Neurons);
    private double heldPeriod;
    private PhaseClock clock;

    /// <summary>Writes s_y/N, or returns false if the window needs a clock of its own. Call it for every trial, in order.</summary>
    public bool TrySum(TrialBatch batch, int trial, ComplexValue<T>* sums)
    {
        var window = batch.Windows[trial];
        double lastPeriod = heldPeriod;
        heldPeriod = plan.PeriodOf(job, window);
        if (double.IsNaN(heldPeriod) || !batch.HoldsOnlyInside)
        {
            return false;
        }

        if (trial == 0 || heldPeriod != lastPeriod || !TrySlide(batch, trial))
        {
            Restart(batch, trial);
        }

        var (sine, cosine) = Math.SinCos(Math.Tau * clock.TurnsAt(window.Start));
        running.Read(cosine / job.Neurons, -sine / job.Neurons, sums);
        return true;
    }

    public void Dispose() => running.Dispose();

    /// <summary>False if more spikes leave than stay, so that starting afresh is cheaper.</summary>
    private bool TrySlide(TrialBatch batch, int trial)
    {
        int staying = (int)batch.SharedWithPrevious(trial);
        var before = batch.Spikes(trial - 1, 0);
        int leaving = before.Count - staying;
        if (leaving > staying)
        {
            return false;
        }

        var now = batch.Spikes(trial, 0);
        Add(batch, trial - 1, before.Slice(0, leaving), -1);
        Add(batch, trial, now.Slice(staying, now.Count - staying), 1);
        return true;
    }

    private void Restart(TrialBatch batch, int trial)
    {
        clock = PhaseClock.Of(job.Harmonic, heldPeriod);
        running.Clear();
        for (int piece = 0; piece < batch.Pieces; piece++)
        {
            Add(batch, trial, batch.Spikes(trial, piece), 1);
        }
    }

    private void Add(TrialBatch batch, int trial, SpikeSpan spikes, int sign)
    {
        if (!running.Add(spikes.Times, spikes.Positions, spikes.Count, clock, sign))
        {
            throw batch.BadPosition(trial, spikes);
        }
    }
}
