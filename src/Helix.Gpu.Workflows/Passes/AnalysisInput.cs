using Helix.Gpu.IO.Containers.Hdf5;
using Helix.Gpu.IO.Results;
using Helix.Gpu.IO.Results.Parts;
using Helix.Gpu.Messages;
using Helix.Gpu.Orchestration;
using Helix.Gpu.Planning;
using Helix.Gpu.Workflows.Calls;

namespace Helix.Gpu.Workflows.Passes;

/// <summary>What an analysis starts from: labelled trials, whose fingerprints come from spikes or from a fingerprint file.</summary>
internal sealed class AnalysisInput : IDisposable
{
    // Of the memory budget. The rest holds the fingerprints.
    private const double SpikeShare = 0.6;
    private readonly Trials trials;
    private readonly TransformPlan? plan;
    private readonly double analysisBytes;
    private TrialSpikes? spikes;

    public AnalysisInput(Trials trials, string? label, ComputeSettings settings, Call call)
    {
        this.trials = trials;
        if (trials.Recording.Fingerprints is { } file)
        {
            settings.RefuseForFingerprints(trials.Recording.HoldsFingerprints);
            if (Part.Of(file.File)?.Shard is { Count: > 1 } shard)
            {
                call.Warn($"{trials.Recording.Path} is only shard {shard} of its job. {OptionName.Merge} joins them.");
            }

            Compute = settings.ToEngineOptions(call, Limits.Neurons);
        }
        else
        {
            plan = new(trials, settings, call, SpikeShare);
            Compute = plan.Options;
        }

        Labelled = new(trials, label, call);
        Advice = plan?.Advice ?? new(trials, settings, call, Compute, 1);
        var needs = Advice.NeedsOf(Labelled);
        needs.Require(Resources.Of(Compute) with { Advice = Advice.ForAnalysis }, testsTiming: Job is { Harmonic: > 0 });
        analysisBytes = Compute.MemoryBytes is null ? 0 : needs.Most;
    }

    public MemoryAdvice Advice { get; }

    public TrialLabels Labelled { get; }

    /// <summary>With the whole memory budget.</summary>
    public TransformOptions Compute { get; }

    /// <summary>The transform that the settings ask for; null for a fingerprint file.</summary>
    public TransformJob? Job => plan?.Job;

    /// <summary>Computes the fingerprints, or takes the file's.</summary>
    /// <param name="beside">Also sees each batch, of all windows.</param>
    /// <param name="harmonics">Keep the neuron sums at these and at 0 too, if there are spikes.</param>
    public HeldFingerprints Fingerprints(IBatchSink? beside = null, IReadOnlyList<int>? harmonics = null)
    {
        if (plan is not null)
        {
            return Transform(plan.Job, beside, harmonics);
        }

        var stored = trials.Recording.Fingerprints!.Fingerprints;
        var chosen = Compute.Helices is { } helices ? stored.Only(helices) : stored;
        return new(chosen.Trials(Labelled.Kept), null, Compute);
    }

    /// <summary>The fingerprints of harmonic 0; null for a fingerprint file. The spikes are not read again.</summary>
    public HeldFingerprints? CountsAlone() => plan is null ? null : Transform(plan.Job with { Harmonic = 0 }, null, null);

    public AnalysedTrials Describe(HeldFingerprints held) => Labelled.Describe(trials.Ids.Length, held.Run);

    public ResultWriter CreateResult(OutputPath? path, string format, HeldFingerprints held, params LargeDataset[] large)
    {
        var target = Destination.Open(path, Resources.Of(held.Compute));
        return new(target, format, [.. held.Fingerprints.Helices], trials.Ids, Labelled.Windows, null, large);
    }

    /// <summary>Frees the spikes. Fingerprints that were computed stay valid.</summary>
    public void Dispose()
    {
        spikes?.Dispose();
        spikes = null;
    }

    private HeldFingerprints Transform(TransformJob job, IBatchSink? beside, IReadOnlyList<int>? harmonics)
    {
        using var pass = plan!.Open(job);
        spikes ??= pass.ReadSpikes();
        int rows = trials.Windows.Count;

        // What does not fit in the stores waits on disk, so they give way to the analysis.
        long whole = plan.Resources.Budget;
        long storeBytes = (long)Math.Clamp(whole - analysisBytes, 0, (1 - SpikeShare) * whole);
        long sumBytes = harmonics is null ? 0 : storeBytes * 2 / 3;
        var store = new FingerprintStore(job, rows, storeBytes - sumBytes);
        var sums = harmonics is null ? null : new HarmonicStore(job, rows, harmonics, sumBytes);
        try
        {
            var run = pass.Run(spikes.All, BothSinks.Of(BothSinks.Of(store, sums), beside));
            long held = store.MemoryBytes + (sums?.MemoryBytes ?? 0);
            var rest = Compute.MemoryBytes is { } budget ? Compute with { MemoryBytes = Math.Max(1, budget - held) } : Compute;
            return new(store.Fingerprints.Trials(Labelled.Kept), plan.Summarise(run), rest)
            {
                Sums = sums?.Sums.Trials(Labelled.Kept),
                Stores = [store, sums],
            };
        }
        catch
        {
            store.Dispose();
            sums?.Dispose();
            throw;
        }
    }
}
