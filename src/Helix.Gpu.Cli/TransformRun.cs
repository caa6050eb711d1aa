using Helix.Gpu.IO.Sources;

namespace Helix.Gpu.Cli;

/// <summary>What every command that starts from spikes sets up: the recording, its trials, and the orchestrator.</summary>
internal sealed class TransformRun : IDisposable
{
    private readonly Invocation call;
    private readonly InputOptions input;
    private readonly Orchestrator orchestrator;
    private TrialSource? source;

    public TransformRun(Invocation call, Recording recording, InputOptions input, ComputeOptions compute)
    {
        this.call = call;
        this.input = input;
        Experiment = new(recording, input.Read(call), call.Reporter.Warn);
        Options = compute.Read(call, Experiment.NeuronCount);
        orchestrator = new(new(Experiment.NeuronCount, Options), Options, Experiment.Workload);
    }

    public Experiment Experiment { get; }

    public TransformOptions Options { get; }

    public TransformJob Job => orchestrator.Job;

    public TrialSource Source
    {
        get
        {
            if (source is null)
            {
                using var stage = call.Reporter.Begin("Reading");
                source = Experiment.OpenSource(orchestrator.Resources, orchestrator.LeastBytes, stage.Report, call.Cancellation);
            }

            return source;
        }
    }

    public RunSummary Run(IBatchSink sink)
    {
        var spikes = Source;
        using var stage = call.Reporter.Begin("Transforming");
        return orchestrator.Run(spikes, sink, stage.Report, call.Cancellation);
    }

    /// <summary>A run with no progress display, for timing.</summary>
    public RunSummary Run(ISpikeSource spikes, IBatchSink sink) => orchestrator.Run(spikes, sink, null, call.Cancellation);

    public JsonObject Summary(RunSummary run) => new()
    {
        ["trials"] = run.Trials,
        ["neurons"] = Job.Neurons,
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
        $"{Wording.Count(run.Trials, "trial")}, {Wording.Count(Job.Neurons, "neuron")}, {Wording.Count(run.Spikes, "spike")}"
        + $" on {run.Device}, {Choices.Kernels.NameOf(run.Kernel)} kernel"
        + (run.Verification.Trials > 0 ? $"; {run.Verification.Trials:N0} verified against the reference, worst error {run.Verification.WorstError:0.0e0}" : "");

    public JsonObject Provenance(RunSummary run)
    {
        var provenance = call.Provenance();
        var options = input.Describe(call);
        options["harmonic"] = Job.Harmonic;
        options["precision"] = Choices.Precisions.NameOf(Job.Precision);
        provenance["input"] = new JsonObject
        {
            ["path"] = Experiment.Recording.Path,
            ["format"] = Experiment.Recording.Format,
            ["bytes"] = Experiment.Recording.Files.Sum(file => new FileInfo(file).Length),
        };
        provenance["options"] = options;
        provenance["device"] = run.Device;
        provenance["run"] = Summary(run);
        return provenance;
    }

    public void Dispose()
    {
        orchestrator.Dispose();
        source?.Dispose();
    }
}
