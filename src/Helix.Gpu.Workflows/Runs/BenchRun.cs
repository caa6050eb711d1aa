using System.Diagnostics;
using Helix.Gpu.IO.Recordings.Sources;
using Helix.Gpu.Kernels.Memory;
using Helix.Gpu.Orchestration;
using Helix.Gpu.Verification;
using Helix.Gpu.Workflows.Calls;
using Helix.Gpu.Workflows.Passes;

namespace Helix.Gpu.Workflows.Runs;

internal static class BenchRun
{
    // The first run plans. For this long after it, the runtime's compiler competes for the cores.
    private const double SettleSeconds = 0.3;

    public static unsafe BenchResult Run(Trials trials, BenchSettings settings, Call call)
    {
        var plan = new TransformPlan(trials, settings, call);
        var job = plan.Job;
        using var pass = plan.Open(job);
        using var read = pass.ReadSpikes();
        var source = read.All;
        double bytes = Enumerable.Range(0, source.TrialCount).Sum(trial => (double)source.SpikeBound(trial) * TrialBatch.BytesPerSpike + job.RowBytes);
        plan.Resources.Require(bytes, "Holding all spikes and fingerprints in memory, as bench does,");

        using var spikes = new LoadedSpikes(job, source, plan.Experiment.Neurons, call.Cancellation);
        using var rows = new NativeBuffer(spikes.TrialCount * job.RowBytes);
        var sink = new MemorySink();
        sink.Point(rows.As<byte>(), job.RowBytes);

        var run = pass.RunQuietly(spikes, sink);
        var settling = Stopwatch.StartNew();
        while (settling.Elapsed.TotalSeconds < SettleSeconds)
        {
            pass.RunQuietly(spikes, sink);
        }

        double best = double.PositiveInfinity;
        for (int repeat = 0; repeat < settings.Runs; repeat++)
        {
            long started = Stopwatch.GetTimestamp();
            run = pass.RunQuietly(spikes, sink);
            best = Math.Min(best, Stopwatch.GetElapsedTime(started).TotalSeconds);
        }

        double error = SampledError.Of(job, spikes, rows.As<byte>(), run.Device, call.Cancellation);
        return new(plan.Summarise(run)) { Runs = settings.Runs, Seconds = best, Error = error, Warnings = call.Warnings };
    }
}
