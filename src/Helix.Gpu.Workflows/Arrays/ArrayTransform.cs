using Helix.Gpu.Kernels.Memory;
using Helix.Gpu.Messages;
using Helix.Gpu.Orchestration;
using Helix.Gpu.Workflows.Calls;
using Helix.Gpu.Workflows.Settings;

namespace Helix.Gpu.Workflows.Arrays;

/// <summary>For work on plain arrays, which has no output but its value.</summary>
internal sealed record ArraySettings : ComputeSettings;

/// <summary>The transform of a trial file's arrays. The last plan is kept, since such calls tend to come in a loop.</summary>
internal sealed class ArrayTransform : IDisposable
{
    private static ArrayTransform? idle;

    private readonly JobKind kind;
    private readonly Orchestrator orchestrator;
    private Call call;

    private ArrayTransform(JobKind kind, SpikeBatch batch, ArraySettings settings, Call first)
    {
        this.kind = kind;
        call = first;
        var options = settings.ToEngineOptions(first, batch.NeuronCount) with { OnWarning = Warn };
        orchestrator = new(new(batch.NeuronCount, options), options, batch.Workload);
    }

    /// <summary>Trials × columns complex values of the settings' precision, which the caller owns.</summary>
    public static (NativeBuffer Rows, int Columns) Run(SpikeBatch batch, ArraySettings settings)
    {
        var call = new Call("transform", settings, earlier: null);
        var kind = new JobKind(batch.NeuronCount, settings.Given, int.Log2(batch.Times.Length), int.Log2(batch.Count));
        var plan = Interlocked.Exchange(ref idle, null);
        if (plan?.kind != kind)
        {
            plan?.Dispose();
            plan = new(kind, batch, settings, call);
        }

        NativeBuffer? rows = null;
        try
        {
            plan.call = call;
            var job = plan.orchestrator.Job;
            Resources.Of(new()).Require((double)batch.Count * job.RowBytes, $"A result of {batch.Count:N0} × {job.Columns:N0} values");
            rows = new(batch.Count * job.RowBytes);
            plan.Fill(batch, rows);
            Interlocked.Exchange(ref idle, plan)?.Dispose();
            return (rows, job.Columns);
        }
        catch
        {
            rows?.Dispose();
            plan.Dispose();
            throw;
        }
    }

    public void Dispose() => orchestrator.Dispose();

    private void Warn(string message) => call.Warn(message);

    private unsafe void Fill(SpikeBatch batch, NativeBuffer rows)
    {
        if (batch.Count == 0)
        {
            return;
        }

        var sink = new MemorySink();
        sink.Point(rows.As<byte>(), orchestrator.Job.RowBytes);
        using var stage = call.Begin("Transforming");
        var run = new MemorySource().Run(orchestrator, batch, sink, stage.Report, call.Cancellation);

        var owned = batch.Times.Span[(int)batch.Offsets.Span[0]..(int)batch.Offsets.Span[^1]];
        if (run.Spikes < owned.Length)
        {
            ExplainLostSpikes(owned, run.Spikes);
        }
    }

    /// <summary>Spikes outside their window are left out in silence, as in a trial file. These two causes are mistakes.</summary>
    private void ExplainLostSpikes(ReadOnlySpan<double> times, long inWindows)
    {
        long notFinite = 0;
        foreach (double time in times)
        {
            notFinite += double.IsFinite(time) ? 0 : 1;
        }

        if (notFinite > 0)
        {
            Warn($"Left out {Wording.Count(notFinite, "spike")} whose time is NaN or infinite.");
        }

        if (inWindows == 0)
        {
            Warn("No spike lies in its trial's window, so every fingerprint is zero. The times, start and stop must be seconds on one clock.");
        }
    }

    /// <summary>What a plan depends on. The job's rough size chooses the device.</summary>
    private sealed record JobKind(int Neurons, GivenOptions Options, int SpikeBits, int TrialBits);
}
