using Helix.Gpu.Analysis;
using Helix.Gpu.Cli.Options;
using Helix.Gpu.Distances;
using Helix.Gpu.IO.Results;
using Helix.Gpu.Messages;
using Helix.Gpu.Orchestration;
using Helix.Gpu.Report;

namespace Helix.Gpu.Cli.Runs;

/// <summary>Runs every analysis that applies to a recording. One that the data cannot support is left out, with a warning that says why.</summary>
internal sealed class FullAnalysis : IDisposable
{
    /// <summary>Of the memory budget. The analyses and the stored fingerprints have the rest.</summary>
    public const double SpikeShare = 0.45;

    private const double StoreShare = 0.25, AnalysisShare = 1 - SpikeShare - StoreShare;
    private const int MostTimes = 60, MostSelective = 3;

    private readonly Invocation call;
    private readonly LabelOptions shared;
    private readonly TransformRun run;
    private readonly TrialLabels labelled;
    private readonly TransformOptions compute;
    private readonly FingerprintStore store;
    private readonly long storeBytes;
    private FirstPass? first;

    public FullAnalysis(Invocation call, LabelOptions shared, TransformRun run)
    {
        (this.call, this.shared, this.run) = (call, shared, run);
        var all = new TrialLabels(run.Trials, shared.Label(call), [], call.Reporter.Warn);
        run.Narrow(all.Kept);
        (labelled, Unlabelled) = (new(run.Trials, shared.Label(call), [], call.Reporter.Warn), all.Unlabelled);
        compute = run.Options with { MemoryBytes = (long?)(AnalysisShare * run.Options.MemoryBytes + 1) };
        storeBytes = (long)(StoreShare * Resources.Of(run.Options).MemoryBytes);
        store = new(run.Job, run.Trials.Count, storeBytes);
    }

    public int Unlabelled { get; }

    public Labels? Labels => labelled.Labels;

    public RunSummary Summary => first!.Summary;

    /// <summary>Null if labels were not decoded.</summary>
    public DecodeResult? Decoded { get; private set; }

    /// <summary>Whether there are distances to compute, and room for them.</summary>
    public bool CanCompare()
    {
        long needed = DistanceMatrix.Bytes(run.Trials.Count), room = compute.MemoryBytes ?? Math.Min(2 * ByteSize.GiB, Resources.MachineBytes / 2);
        if (needed > room)
        {
            call.Reporter.Warn($"Distances and clusters are left out: the matrix needs {ByteSize.Format(needed)}. Use fewer windows, or --memory {ByteSize.AsOption(needed / AnalysisShare)}.");
        }

        return run.Trials.Count > 1 && needed <= room;
    }

    /// <summary>Fingerprints and their significance.</summary>
    public Findings Transform(ResultWriter writer, IBatchSink toFile, SignificanceOptions? test, double alpha, Func<RunSummary, RunFacts> describe)
    {
        first = FirstPass.Of(run, writer, new BothSinks(toFile, store), test, alpha, labelled);
        var (trials, job) = (run.Trials, run.Job);
        return new()
        {
            Run = describe(first.Summary),
            Job = job,
            Fingerprints = store.Fingerprints,
            SourceRows = trials.Rows,
            Times = trials.TimesInTrial?.Select((time, row) => Math.Round((trials.IsOneTrial ? trials.Starts[row] : time) + HalfWidth, 9)).ToArray(),
            Spikes = (row, most) => SpikeSample.Of(job, run.Source, row, store.SpikeCounts[row], most),
            Example = first.Example,
            Significance = first.Significance,
            LabelColumn = shared.Label(call),
            Labels = Labels,
            Seed = shared.Seed(call),
        };
    }

    public Findings Compare(Findings findings, ResultWriter writer, CompareOptions options, PathPoint[][]? paths)
    {
        var comparison = shared.Run(call, "Comparing", compute, options, ready => Comparison.Of(findings.Fingerprints, Labels, ready));
        writer.Add(comparison);
        var routes = paths is null ? null : shared.Run(call, "Measuring paths", compute, new AnalysisOptions(), ready => PathComparison.Of(comparison, Labels!, paths, ready));
        return findings with { Comparison = comparison, Paths = paths, PathComparison = routes };
    }

    public Findings Contrast(Findings findings, ResultWriter writer)
    {
        var (labels, fingerprints) = (Labels!, findings.Fingerprints);
        int[] selective = shared.Run(
            call, "Ranking helices", compute, new AnalysisOptions(), ready => HelixRanking.Best(fingerprints, labels.Of, new int[labels.Of.Length], MostSelective, ready)[^1]);
        var contrast = Attempt("The contrast between labels", () => shared.Run(call, "Contrasting", compute, new AnalysisOptions(), ready => Analysis.Contrast.Of(fingerprints, labels, ready)));
        if (contrast is not null)
        {
            writer.Add(contrast, labels, first!.Share);
        }

        return findings with { Selective = selective, Contrast = contrast };
    }

    /// <summary>Unless the folds were asked for, they are as many as the rarest label allows.</summary>
    public Findings Decode(Findings findings, ResultWriter writer, DecodeOptions options, bool mayUseFewerFolds, Epoch[] epochs)
    {
        DecodeOptions For(Labels labels) =>
            options with { Compute = compute, Folds = mayUseFewerFolds ? Math.Clamp(labels.Rarest().Trials, 2, options.Folds) : options.Folds };
        Decoded Shown(DecodeResult result) => new(For(result.Labels), result.Timing, result.Counts);

        using var counts = new FingerprintStore(run.Job, run.Trials.Count, Math.Max(0, storeBytes - store.MemoryBytes));
        FingerprintSet CountsAlone()
        {
            run.Switch(run.Job with { Harmonic = 0, Surrogates = null });
            run.Run(counts);
            return counts.Fingerprints;
        }

        Decoded = Attempt("Decoding", () => DecodeResult.Of(call, shared, run.Trials, Labels!, For(Labels!), findings.Fingerprints, CountsAlone, MostTimes));
        if (Decoded is not null)
        {
            writer.Add(Decoded);
        }

        return findings with
        {
            Decoded = Decoded is null ? null : Shown(Decoded),
            ByTime = [.. (Decoded?.ByTime ?? []).Select(entry => (entry.TimeInTrial + HalfWidth, Shown(entry.Result)))],
            ByEpoch = Array.ConvertAll(epochs, epoch =>
            {
                using var input = shared.Open(call, epoch.Apply(shared.Input.Read(call)));
                return (epoch.Name, Shown(DecodeResult.Of(call, shared, input, For(input.Labels!))));
            }),
        };
    }

    public void Dispose() => store.Dispose();

    private double HalfWidth => Math.Round(run.Trials.WindowOf(0).Length / 2, 9);

    private T? Attempt<T>(string what, Func<T> analyse)
        where T : class
    {
        try
        {
            return analyse();
        }
        catch (HelixInputException refusal)
        {
            call.Reporter.Warn($"{what} is left out. {refusal.Message}");
            return null;
        }
    }
}
