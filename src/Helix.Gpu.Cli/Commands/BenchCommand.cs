using System.Diagnostics;
using Helix.Gpu.Cli.Options;
using Helix.Gpu.Cli.Runs;
using Helix.Gpu.IO.Recordings.Sources;
using Helix.Gpu.Kernels.Memory;
using Helix.Gpu.Orchestration;
using Helix.Gpu.Verification;

namespace Helix.Gpu.Cli.Commands;

internal sealed class BenchCommand : HelixCommand
{
    private const double SettleSeconds = 0.3;

    private readonly InputOptions input = new();
    private readonly ComputeOptions compute = new();
    private readonly Option<string> runs = Define.Value("--runs", "N", "Timed runs, after untimed ones that plan and settle. [default: 5]");

    public BenchCommand()
        : base(
            "bench",
            "Time the transform from spikes in memory to fingerprints in memory.",
            "helix bench data-samples/three-conditions.h5",
            "helix bench session.nwb --threads 1 --simd 128 --json") =>
        Accept([.. input.Symbols, .. compute.Symbols, runs]);

    protected override unsafe void Run(Invocation call)
    {
        int count = call.Get(runs, Values.Integer(1, 10_000)) ?? 5;
        using var recording = input.Open(call);
        using var run = new TransformRun(call, recording, input, compute);
        var job = run.Job;
        double bytes = Enumerable.Range(0, run.Source.TrialCount).Sum(trial => run.Source.SpikeBound(trial) * 12.0 + job.RowBytes);
        Resources.Of(run.Options).Require(bytes, "Holding all spikes and fingerprints in memory, as bench does,");
        using var spikes = new LoadedSpikes(job, run.Source, run.Experiment.Neurons, call.Cancellation);
        using var rows = new NativeBuffer(spikes.TrialCount * job.RowBytes);
        var sink = new MemorySink();
        sink.Point(rows.As<byte>(), job.RowBytes);


        // The first run plans. For a while after it, the runtime's compiler competes for the cores.
        var result = run.Run(spikes, sink);
        for (long started = Stopwatch.GetTimestamp(); Stopwatch.GetElapsedTime(started).TotalSeconds < SettleSeconds;)
        {
            run.Run(spikes, sink);
        }

        double seconds = double.PositiveInfinity;
        for (int repeat = 0; repeat < count; repeat++)
        {
            long started = Stopwatch.GetTimestamp();
            result = run.Run(spikes, sink);
            seconds = Math.Min(seconds, Stopwatch.GetElapsedTime(started).TotalSeconds);
        }

        double error = SampledError.Of(job, spikes, rows.As<byte>(), result.Device, call.Cancellation);
        var summary = run.Summary(result);
        (summary["seconds"], summary["spikes_per_second"], summary["error"]) = (seconds, result.Spikes / seconds, error);
        call.Reporter.Answer(
            summary,
            $"{run.Describe(result)}:",
            $"{seconds:G3} s at best of {count}, {result.Spikes / seconds / 1e6:N1} million spikes a second, error {error:0.0e0} against the reference.");
    }
}
