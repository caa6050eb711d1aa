using Helix.Gpu.Backends;
using Helix.Gpu.IO.Containers.Hdf5;
using Helix.Gpu.IO.Recordings;
using Helix.Gpu.IO.Results;
using Helix.Gpu.IO.Results.Storage;
using Helix.Gpu.Orchestration;
using Helix.Gpu.Planning;
using Helix.Gpu.Workflows.Calls;
using Helix.Gpu.Workflows.Runs;

namespace Helix.Gpu.Workflows.Passes;

/// <summary>What a call computes from some trials' spikes, and with which resources. It never changes; each pass is opened from it.</summary>
internal sealed class TransformPlan
{
    /// <param name="trials">Of a recording that has spikes.</param>
    /// <param name="settings">Choose the transform.</param>
    /// <param name="call">Takes warnings and progress.</param>
    /// <param name="memoryShare">Of the budget, for a call that keeps something beside its passes.</param>
    public TransformPlan(Trials trials, ComputeSettings settings, Call call, double memoryShare = 1)
    {
        Trials = trials;
        Call = call;
        Options = settings.ToEngineOptions(call, Experiment.NeuronCount);
        Advice = new(trials, settings, call, Options, memoryShare);
        Resources = Resources.Of(Options) with { Share = memoryShare, Advice = Advice.ForPass };
        Job = JobOf(trials, Options);
    }

    public Trials Trials { get; }

    public Call Call { get; }

    public Experiment Experiment => Trials.Experiment;

    public TransformOptions Options { get; }

    public Resources Resources { get; }

    public MemoryAdvice Advice { get; }

    /// <summary>The plain transform that the settings ask for.</summary>
    public TransformJob Job { get; }

    public bool TakesBursts => Trials.Settings.Events == EventKind.Bursts;

    public static TransformJob JobOf(Trials trials, TransformOptions options)
    {
        var job = new TransformJob(trials.Experiment.NeuronCount, options);

        // Bursts are found window by window, so windows do not share them.
        if (trials.Settings.Sliding is not var (width, step) || trials.Settings.Events == EventKind.Bursts)
        {
            return job;
        }

        var sliding = new SlidingPlan(width, step);
        var windows = trials.Experiment.Trials;
        return sliding.Pays(job, windows.Starts, windows.Stops, windows.Rows) ? job with { Sliding = sliding } : job;
    }

    /// <summary>Opens the device for this job, or for one that is derived from it.</summary>
    public TransformPass Open(TransformJob job)
    {
        var backend = BackendChoice.Open(job, Options, Experiment.Workload);
        if (job.Chosen is null)
        {
            WarmUp.Start(job.Neurons, Options);
        }

        return new(this, new(job, Resources, backend));
    }

    public TransformSummary Summarise(RunSummary run) => new()
    {
        TrialCount = run.Trials,
        NeuronCount = Job.Neurons,
        NeuronsFrom = Experiment.Choice.Origin,
        NoiseClusters = Experiment.Choice.LeftOut,
        HelixCount = Job.Columns,
        SpikeCount = run.Spikes,
        DroppedTrials = Experiment.Trials.Dropped,
        Device = run.Device,
        Kernel = run.Kernel,
        Verify = run.Verification.Mode,
        VerifiedTrials = run.Verification.Trials,
        WorstError = run.Verification.Trials > 0 ? run.Verification.WorstError : null,
        Fallback = run.Verification.Fallback,
        RowNoun = Experiment.Trials.RowNoun,
        EventNoun = TakesBursts ? "burst" : "spike",
    };

    /// <summary>Starts a fingerprint result for some of the windows, for a <see cref="FingerprintSink"/> to fill.</summary>
    public ResultWriter CreateResult(IResultTarget target, TrialSelection rows, long[] spikeCounts, LargeDataset[] further)
    {
        LargeDataset[] large = [FingerprintSink.Dataset(Job, rows.Count), .. further];
        var writer = new ResultWriter(target, ResultWriter.Fingerprints, Job.Helices(), Experiment.Neurons.Ids, rows, spikeCounts, large);
        try
        {
            writer.Add(Experiment.Choice.Columns);
            return writer;
        }
        catch
        {
            writer.Dispose();
            throw;
        }
    }
}
