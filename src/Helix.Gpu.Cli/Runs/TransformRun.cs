using Helix.Gpu.Analysis;
using Helix.Gpu.Cli.Options;
using Helix.Gpu.IO.Containers.Hdf5;
using Helix.Gpu.IO.Recordings;
using Helix.Gpu.IO.Recordings.Sources;
using Helix.Gpu.IO.Results;
using Helix.Gpu.IO.Results.Parts;
using Helix.Gpu.Messages;
using Helix.Gpu.Orchestration;
using Helix.Gpu.Planning;

namespace Helix.Gpu.Cli.Runs;

/// <summary>What every command that starts from spikes sets up: the trials, their spikes, and the orchestrator.</summary>
internal sealed class TransformRun : IDisposable
{
    private readonly Invocation call;
    private readonly InputOptions input;
    private readonly Resources resources;
    private Orchestrator orchestrator;
    private TrialSource? spikes;
    private ISpikeSource? source;

    /// <param name="call">The command line.</param>
    /// <param name="recording">Open.</param>
    /// <param name="input">Chooses the spikes.</param>
    /// <param name="compute">Chooses the transform.</param>
    /// <param name="extend">Adds to the job, once the options have made it.</param>
    /// <param name="memoryShare">Of the budget, for a command that keeps something beside the run.</param>
    /// <param name="read">Stands in for what the input options say.</param>
    /// <param name="adjust">Changes what the compute options say.</param>
    public TransformRun(
        Invocation call, RawRecording recording, InputOptions input, ComputeOptions compute, Func<TransformJob, TransformJob>? extend = null, double memoryShare = 1, ReadOptions? read = null, Func<TransformOptions, TransformOptions>? adjust = null)
    {
        this.call = call;
        this.input = input;
        Experiment = new(recording, read ?? input.Read(call));
        Trials = Experiment.Trials;
        Options = compute.Read(call, Experiment.NeuronCount);
        Options = adjust?.Invoke(Options) ?? Options;
        resources = Resources.Of(Options) with { Share = memoryShare };
        var job = new TransformJob(Experiment.NeuronCount, Options);
        orchestrator = Open(extend?.Invoke(job) ?? job);
        if (Job.Chosen is null)
        {
            WarmUp.Start(Job.Neurons, Options);
        }
    }

    public Experiment Experiment { get; }

    /// <summary>The experiment's trials that a run computes.</summary>
    public TrialSelection Trials { get; private set; }

    public TransformOptions Options { get; }

    public string Device => orchestrator.Device;

    public TransformJob Job => orchestrator.Job;

    public ISpikeSource Source
    {
        get
        {
            if (source is null)
            {
                using var stage = call.Reporter.Begin("Reading");
                spikes = Experiment.OpenSource(resources, orchestrator.LeastBytes, stage.Report, call.Cancellation);
                source = input.Bursts(call) is var (sigma, threshold) ? new BurstSource(spikes, Job, sigma, threshold) : spikes;
                if (Enumerable.Range(0, spikes.TrialCount).All(trial => spikes.SpikeBound(trial) == 0))
                {
                    throw Experiment.NoSpikeInAnyWindow();
                }
            }

            return source;
        }
    }

    /// <summary>Later runs compute only these of the experiment's trials. This reads the spikes, if they are not read yet.</summary>
    public void Narrow(int[] trials)
    {
        _ = Source;
        spikes!.Offer(trials);
        Trials = Experiment.Trials.Take(trials);
    }

    /// <summary>Changes the job for later runs. The spikes are not read again.</summary>
    public void Switch(TransformJob job)
    {
        var next = Open(job);
        orchestrator.Dispose();
        orchestrator = next;
    }

    /// <summary>Refuses a run in which no spike lies in any window, unless it is only part of a job.</summary>
    public RunSummary Run(IBatchSink sink, bool mayBeSilent = false) => Run(Source, sink, mayBeSilent);

    /// <summary>For a sink that needs no spikes, which then may not have to be kept at all.</summary>
    public RunSummary RunForRows(IBatchSink sink)
    {
        using var summed = source is null && input.Bursts(call) is null ? TrySumming() : null;
        return Run(summed ?? Source, sink, mayBeSilent: false);
    }

    /// <summary>A run with no progress display, for timing.</summary>
    public RunSummary Run(ISpikeSource trials, IBatchSink sink) => orchestrator.Run(trials, sink, null, call.Cancellation);

    /// <summary>Starts a fingerprint file, for a <see cref="FingerprintSink"/> to fill.</summary>
    public ResultWriter CreateResult(PendingFile file, long[] spikeCounts, LargeDataset[] more)
    {
        var writer = new ResultWriter(file, ResultWriter.Fingerprints, Job.Helices(), Experiment.Neurons.Ids, Trials, spikeCounts, [FingerprintSink.Dataset(Job, Trials.Count), .. more]);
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

    /// <summary>What the whole job's result depends on, named as a message would: "done with another …".</summary>
    public JsonObject Identity()
    {
        var all = Experiment.Trials;
        var identity = new JsonObject
        {
            ["version of Helix"] = Invocation.Version,
            ["command"] = call.Parsed.CommandResult.Command.Name,
            ["input"] = JobIdentity.OfFiles(Experiment.Files, call.Cancellation),
            ["choice of trials or windows"] = JobIdentity.Hash(all.Starts) + JobIdentity.Hash(all.Stops) + JobIdentity.Hash(all.Rows),
            ["choice of neurons"] = JobIdentity.Hash(Experiment.Neurons.Ids),
            ["--helices"] = Job.Chosen is null ? null : JobIdentity.Hash(Job.Chosen),
            ["--harmonic"] = Job.Harmonic,
            ["--precision"] = Choices.Precisions.NameOf(Job.Precision),
            ["--kernel"] = Choices.Kernels.NameOf(Job.Kernel),
            ["--events"] = input.Bursts(call)?.ToString(),
        };
        foreach (var option in input.Source.Symbols.OfType<Option<string>>().Where(call.Has))
        {
            identity[option.Name] = call[option];
        }

        return identity;
    }

    public JsonObject Summary(RunSummary run) => new()
    {
        ["trials"] = run.Trials,
        ["neurons"] = Job.Neurons,
        ["neurons_from"] = Experiment.Choice.Origin,
        ["noise_clusters"] = Experiment.Choice.LeftOut,
        ["helices"] = Job.Columns,
        ["spikes"] = run.Spikes,
        ["dropped_trials"] = Experiment.Trials.Dropped,
        ["device"] = run.Device,
        ["kernel"] = Choices.Kernels.NameOf(run.Kernel),
        ["verify"] = Choices.VerifyModes.NameOf(run.Verification.Mode),
        ["verified_trials"] = run.Verification.Trials,
        ["worst_error"] = run.Verification.Trials > 0 ? run.Verification.WorstError : null,
        ["fallback"] = run.Verification.Fallback,
    };

    public string Describe(RunSummary run) =>
        $"{Wording.Count(run.Trials, Trials.RowNoun)}, {Wording.Count(Job.Neurons, "neuron")}{(Experiment.Choice.LeftOut > 0 ? $" (without {Experiment.Choice.LeftOut:N0} labelled noise)" : "")}, "
        + $"{Wording.Count(run.Spikes, input.Bursts(call) is null ? "spike" : "burst")}"
        + $" on {run.Device}, {Choices.Kernels.NameOf(run.Kernel)} kernel"
        + (run.Verification.Trials > 0 ? $"; {run.Verification.Trials:N0} verified against the reference, worst error {run.Verification.WorstError:0.0e0}" : "");

    public JsonObject Provenance(RunSummary run)
    {
        var provenance = call.Provenance(Experiment.Recording.Path, Experiment.Recording.Format, Experiment.Files);
        provenance["options"]!["harmonic"] = Job.Harmonic;
        provenance["options"]!["precision"] = Choices.Precisions.NameOf(Job.Precision);
        provenance["device"] = run.Device;
        provenance["run"] = Summary(run);
        return provenance;
    }

    public void Dispose()
    {
        orchestrator.Dispose();
        spikes?.Dispose();
    }

    private SummedSpikes? TrySumming()
    {
        using var stage = call.Reporter.Begin("Reading");
        return SummedSpikes.TryRead(Experiment, orchestrator, stage.Report, call.Cancellation);
    }

    private RunSummary Run(ISpikeSource trials, IBatchSink sink, bool mayBeSilent)
    {
        using var stage = call.Reporter.Begin(Job.Surrogates is null ? "Transforming" : "Counting surrogates");
        var result = orchestrator.Run(trials, sink, stage.Report, call.Cancellation);
        Experiment.Spikes.Report(call.Reporter.Warn);
        return result.Spikes > 0 || mayBeSilent ? result : throw Experiment.NoSpikeInAnyWindow();
    }

    private Orchestrator Open(TransformJob job) => new(job, resources, Backends.BackendChoice.Open(job, Options, Experiment.Workload));
}
