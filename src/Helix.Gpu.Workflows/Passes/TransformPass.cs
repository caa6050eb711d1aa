using Helix.Gpu.IO.Recordings.Sources;
using Helix.Gpu.Orchestration;
using Helix.Gpu.Planning;

namespace Helix.Gpu.Workflows.Passes;

/// <summary>One job on an open device, ready to stream trials into a sink.</summary>
internal sealed class TransformPass(TransformPlan plan, Orchestrator orchestrator) : IDisposable
{
    public TransformJob Job => orchestrator.Job;

    public string Device => orchestrator.Device;

    /// <summary>Makes the spikes readable trial by trial, leaving room for this pass. They can serve later passes too.</summary>
    /// <param name="share">Reads only what that shard's trials need.</param>
    public TrialSpikes ReadSpikes(ShardShare? share = null)
    {
        using var stage = plan.Call.Begin("Reading");
        var source = plan.Experiment.OpenSource(plan.Resources, orchestrator.LeastBytes, stage.Report, plan.Call.Cancellation, share);
        return new(plan, source, mayBeSilent: share is not null);
    }

    /// <summary>For a sink that needs no spikes, which then may not have to be kept at all. Null if they do.</summary>
    public SummedSpikes? TryReadSums()
    {
        if (plan.TakesBursts)
        {
            return null;
        }

        using var stage = plan.Call.Begin("Reading");
        return SummedSpikes.TryRead(plan.Experiment, orchestrator, stage.Report, plan.Call.Cancellation);
    }

    /// <summary>Refuses a run in which no spike lies in any window.</summary>
    public RunSummary Run(ISpikeSource trials, IBatchSink sink)
    {
        var run = RunPart(trials, sink);
        return run.Spikes > 0 ? run : throw plan.Experiment.NoSpikeInAnyWindow();
    }

    /// <summary>For part of a job, which may well be silent.</summary>
    public RunSummary RunPart(ISpikeSource trials, IBatchSink sink)
    {
        using var stage = plan.Call.Begin(Job.Surrogates is null ? "Transforming" : "Counting surrogates");
        var run = orchestrator.Run(trials, sink, stage.Report, plan.Call.Cancellation);
        plan.Experiment.Spikes.Report(plan.Call.Warn);
        return run;
    }

    /// <summary>With no progress, for timing.</summary>
    public RunSummary RunQuietly(ISpikeSource trials, IBatchSink sink) => orchestrator.Run(trials, sink, null, plan.Call.Cancellation);

    public void Dispose() => orchestrator.Dispose();
}
