using Helix.Gpu.Analysis;
using Helix.Gpu.Cli.Options;
using Helix.Gpu.Cli.Terminal;
using Helix.Gpu.IO.Containers.Hdf5;
using Helix.Gpu.IO.Recordings;
using Helix.Gpu.IO.Results;
using Helix.Gpu.IO.Results.Parts;
using Helix.Gpu.Orchestration;
using Helix.Gpu.Planning;

namespace Helix.Gpu.Cli.Runs;

/// <summary>Labelled fingerprints for an analysis, from a fingerprint file or from spikes. Trials with no label are left out.</summary>
internal sealed class AnalysisInput : IDisposable
{
    private readonly Invocation call;
    private readonly ComputeOptions compute;
    private readonly Stack<IDisposable> owned = [];
    private readonly FingerprintFile? file;
    private readonly TransformRun? run;
    private readonly TrialLabels? labelled;
    private FingerprintStore? store;
    private RunSummary summary;

    public AnalysisInput(Invocation call, InputOptions input, ComputeOptions compute, string? label, ReadOptions? read = null)
    {
        (this.call, this.compute, Path) = (call, compute, input.Path(call));
        try
        {
            file = Own(FingerprintFile.TryOpen(Path));
            if (file is null)
            {
                // The rest of the budget holds the fingerprints.
                run = Own(new TransformRun(call, Own(input.Open(call)), input, compute, memoryShare: 0.6, read: read));
            }
            else
            {
                call.Refuse([.. input.SpikeOnly, .. compute.SpikeOnly], $"{Path} holds fingerprints already");
                if (Part.Of(file.File)?.Shard is { Count: > 1 } shard)
                {
                    call.Reporter.Warn($"{Path} is only shard {shard} of its job. helix merge joins them.");
                }
            }

            var all = file?.Trials ?? run!.Experiment.Trials;
            labelled = new(all, label, file is null ? [] : input.Read(call).TrialsWhere, call.Reporter.Warn);
            (Trials, Labels) = (all.Take(labelled.Kept), labelled.Labels);
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    public string Path { get; }

    public TrialSelection Trials { get; }

    /// <summary>Null if no label was asked for.</summary>
    public Labels? Labels { get; }

    public bool HasSpikes => run is not null;

    public IReadOnlyList<string> Files => run?.Experiment.Files ?? [Path];

    /// <summary>The device, threads, and what the fingerprints leave of the memory.</summary>
    public TransformOptions Compute => compute.Read(call, Limits.Neurons) is var options && options.MemoryBytes is { } budget
        ? options with { MemoryBytes = Math.Max(1, budget - (store?.MemoryBytes ?? 0)) }
        : options;

    private long[] NeuronIds => file?.NeuronIds ?? run!.Experiment.Neurons.Ids;

    /// <summary>From spikes this runs the transform, and replaces the fingerprints of any earlier call.</summary>
    /// <param name="harmonic">Null for that of the options.</param>
    /// <param name="beside">Also sees each batch.</param>
    public FingerprintSet Fingerprints(int? harmonic = null, Func<TransformJob, IBatchSink>? beside = null)
    {
        if (file is not null)
        {
            return (Compute.Helices is { } helices ? file.Fingerprints.Only(helices) : file.Fingerprints).Trials(labelled!.Kept);
        }

        if (harmonic is { } other && other != run!.Job.Harmonic)
        {
            run.Switch(run.Job with { Harmonic = other });
        }

        store?.Dispose();
        store = Own(new FingerprintStore(run!.Job, run.Experiment.Trials.Count, (long)(0.4 * Resources.Of(run.Options).MemoryBytes)));
        var result = run.Run(beside is null ? store : new BothSinks(store, beside(run.Job)));
        summary = harmonic is null ? result : summary;
        return store.Fingerprints.Trials(labelled!.Kept);
    }

    /// <summary>For each label and helix, the share of trials in which p_fdr ≤ alpha; null for a fingerprint file that has no p-values.</summary>
    public (FingerprintSet Fingerprints, SignificantShare? Share) WithSignificance(double alpha)
    {
        if (run is null)
        {
            var fingerprints = Fingerprints();
            return (fingerprints, SignificantShare.FromFile(file!, fingerprints.Helices, labelled!, alpha));
        }

        if (run.Job.Harmonic == 0)
        {
            return (Fingerprints(), null);
        }

        var share = new SignificantShare(labelled!, run.Job.Columns, alpha);
        return (Fingerprints(beside: job => Own(new PValueSink(job, new() { Analytic = true }, (batch, trial, values) => share.Add(batch.First + trial, values.Fdr)))), share);
    }

    /// <summary>Frees the spikes, once all fingerprints are made.</summary>
    public void ReleaseSpikes() => run?.Dispose();

    public ResultWriter CreateResult(OutputPath path, string format, FingerprintSet fingerprints, params LargeDataset[] large) =>
        new(new(path), format, [.. fingerprints.Helices], NeuronIds, Trials, null, large);

    public JsonObject Summary()
    {
        var all = run?.Summary(summary) ?? new() { ["neurons"] = NeuronIds.Length };
        (all["trials"], all["unlabelled_trials"]) = (Trials.Count, labelled!.Unlabelled);
        all["labels"] = Labels is null ? null : Json.Array(Labels.Names);
        return all;
    }

    public JsonObject Provenance() => run?.Provenance(summary) ?? call.Provenance(Path, "fingerprint file", Files);

    public void Dispose()
    {
        while (owned.TryPop(out var each))
        {
            each.Dispose();
        }
    }

    private T Own<T>(T each)
        where T : IDisposable?
    {
        if (each is not null)
        {
            owned.Push(each);
        }

        return each;
    }
}
