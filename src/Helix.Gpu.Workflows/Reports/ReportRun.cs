using Helix.Gpu.Analysis;
using Helix.Gpu.Distances;
using Helix.Gpu.IO.Containers.Hdf5;
using Helix.Gpu.IO.Recordings;
using Helix.Gpu.IO.Results;
using Helix.Gpu.Messages;
using Helix.Gpu.Orchestration;
using Helix.Gpu.Planning;
using Helix.Gpu.Report;
using Helix.Gpu.Report.Drawing;
using Helix.Gpu.Report.Figures;
using Helix.Gpu.Report.Page;
using Helix.Gpu.Workflows.Calls;
using Helix.Gpu.Workflows.Passes;
using Helix.Gpu.Workflows.Runs;
using Helix.Gpu.Workflows.Summaries;

namespace Helix.Gpu.Workflows.Reports;

/// <summary>Runs every analysis that applies to some trials. One that the data cannot support is left out, with a warning that says why.</summary>
internal sealed class ReportRun
{
    // Shares of the memory budget.
    public const double SpikeShare = 0.45;
    public const double StoreShare = 0.25;
    public const double AnalysisShare = 1 - SpikeShare - StoreShare;

    private const int MostPositions = 60;
    private const int MostSelective = 3;
    private readonly TransformPlan plan;
    private readonly AnalyzeSettings settings;
    private readonly Call call;
    private readonly TrialLabels labelled;
    private readonly AnalysisOptions options;

    /// <summary>With no trials and no window, there is nothing to test or compare but the sequences.</summary>
    private readonly bool isWholeRecording;

    private ReportRun(Trials trials, string? label, AnalyzeSettings settings, Call call)
    {
        isWholeRecording = trials.Count == 0 && settings.Duration is not null;
        if (isWholeRecording)
        {
            settings.CheckForWholeRecording();
            trials = trials.ForSearch(call);
        }

        this.settings = settings;
        this.call = call;
        var verified = settings.Verify == VerifyMode.Auto ? settings with { Verify = VerifyMode.Sample } : settings;
        plan = new(trials, verified, call, SpikeShare);
        labelled = new(trials, label, call);
        var compute = plan.Options with { MemoryBytes = (long?)(AnalysisShare * plan.Options.MemoryBytes + 1) };
        options = new() { Seed = settings.Seed, Compute = compute };
    }

    private TrialSelection Windows => labelled.Windows;

    private long StoreBytes => (long)(StoreShare * plan.Resources.Budget);

    public static AnalyzeResult Run(Trials trials, string? label, AnalyzeSettings settings, Call call)
    {
        settings.Check(label);
        return new ReportRun(trials, label, settings, call).Run();
    }

    private AnalyzeResult Run()
    {
        var test = !isWholeRecording && settings.ToSignificanceOptions() is { } chosen ? chosen with { Compute = options.Compute } : null;
        var job = test?.Extend(plan.Job) ?? plan.Job;
        using var folder = settings.Output is null
            ? null
            : new ReportFolder(settings.Output, plan.Trials.Files, settings.Force, call.Cancellation);
        var paths = settings.Paths is null ? null : PathsRun.Read(settings.Paths, plan.Trials.Recording, Windows, call);
        bool compares = !isWholeRecording && CanCompare();
        long[] spikeCounts = new long[Windows.Count];
        using var writer = CreateResult(folder, spikeCounts, tests: test is not null, compares);

        using var rehearsal = plan.Resources.Threads > 1 ? new Rehearsal() : null;
        var (evidence, multiscale) = isWholeRecording ? (new(), null) : EvidenceRun.Run(plan.Trials, settings, call);
        if (evidence.Session is { } session)
        {
            writer.Add("p_session", session.P);
        }

        var search = settings.Duration is { } duration ? SequenceTest.Run(plan.Trials, duration, settings, call) : null;
        search?.Write(writer);
        evidence = search?.AddTo(evidence) ?? evidence;

        using var pass = plan.Open(job);
        using var read = pass.ReadSpikes();
        var spikes = read.Only(labelled.Kept);
        using var store = new FingerprintStore(job, Windows.Count, StoreBytes);
        var fingerprints = new BothSinks(new FingerprintSink(writer, job, spikeCounts), store);
        var first = plan.Advice.Around(() => FirstPass.Of(pass, spikes, fingerprints, writer, labelled, test, call));
        var run = plan.Summarise(first.Run);
        var analysed = labelled.Describe(job.Neurons, run);

        var findings = Begin(job, run, store, spikes, first) with { Evidence = evidence };
        findings = compares ? plan.Advice.Around(() => Compare(findings, paths, writer)) : findings;
        DecodeResult? decoded = null;
        (string Name, DecodeResult Result)[] epochs = [];
        if (labelled.Labels is { } labels)
        {
            findings = Contrast(findings, labels, first.Share, writer);
            decoded = call.Attempt("Decoding", () => plan.Advice.Around(() => Decode(analysed, labels, store, spikes, writer))).Result;
            epochs = DecodeRun.Epochs(plan.Trials, call.Label!, settings.Decoding, settings.FoldsFor, call);
        }

        findings = WithVerdicts(WithDecodings(findings, decoded, epochs));
        var result = Summarise(analysed, findings) with
        {
            Multiscale = multiscale,
            Decoding = decoded,
            Epochs = epochs,
            Sequences = search?.Result,
        };
        return Publish(result, findings, writer, folder);
    }

    /// <summary>Whether there are distances to compute, and room for them.</summary>
    private bool CanCompare()
    {
        long needed = DistanceMatrix.Bytes(Windows.Count);
        long room = options.Compute.MemoryBytes ?? Math.Min(2 * ByteSize.GiB, Resources.MachineBytes / 2);
        if (needed > room)
        {
            string more = OptionName.MemoryBytes.SetToBytes(plan.Advice.ForAnalysis(needed));
            call.Warn($"Distances and clusters are left out: the matrix needs {ByteSize.Format(needed)}. Use fewer windows, or {more}.");
        }

        return Windows.Count > 1 && needed <= room;
    }

    private ResultWriter CreateResult(ReportFolder? folder, long[] spikeCounts, bool tests, bool compares)
    {
        LargeDataset[] pValues = tests ? AnalysisDatasets.PValues(Windows.Count, plan.Job.Columns) : [];
        LargeDataset[] distances = compares ? [AnalysisDatasets.Distance(Windows.Count)] : [];
        return plan.CreateResult(Destination.Open(folder?.Results, plan.Resources), Windows, spikeCounts, [.. pValues, .. distances]);
    }

    private Findings Begin(TransformJob job, TransformSummary run, FingerprintStore store, ISpikeSource spikes, FirstPass first) => new()
    {
        Run = RunDescription.Of(plan, Windows, run),
        Job = job,
        Fingerprints = store.Fingerprints,
        SourceRows = Windows.Rows,
        Times = RunDescription.Middles(Windows),
        Spikes = (row, most) => SpikeSample.Of(job, spikes, row, store.SpikeCounts[row], most),
        Example = first.Example,
        Significance = first.Significance,
        LabelColumn = call.Label,
        Labels = labelled.Labels,
        Seed = settings.Seed,
        Alpha = settings.Alpha,
        WholeRecordingSeconds = isWholeRecording ? Windows.Seconds : null,
    };

    private Findings Compare(Findings findings, PathPoint[][]? paths, ResultWriter writer)
    {
        var comparison = CompareRun.Compare(findings.Fingerprints, labelled.Labels, settings.Comparing.ToAnalysisOptions(options.Compute), call);
        writer.Add(comparison);
        var measured = paths is null ? null : PathsRun.Measure(comparison, labelled.Labels!, paths, options, call);
        return findings with { Comparison = comparison, Paths = paths, PathComparison = measured };
    }

    private Findings Contrast(Findings findings, Labels labels, SignificantShare? share, ResultWriter writer)
    {
        var fingerprints = findings.Fingerprints;
        Contrast OfWindows() => plan.Advice.Around(() => ContrastRun.Contrast(fingerprints, null, null, labels, options, call));
        var contrast = Windows.IsSliding ? call.Attempt("The contrast between labels", OfWindows).Result : findings.Evidence.Contrast;
        if (contrast is not null)
        {
            writer.Add(contrast, labels, share, fwerName: "contrast_p_fwer");
        }

        // Only a helix that differs is called selective.
        int[] differing = [.. contrast?.DifferingColumns().Order() ?? Enumerable.Empty<int>()];
        var candidates = differing.Length > 0 ? fingerprints.Only(Array.ConvertAll(differing, findings.Job.HelixAt)) : fingerprints;
        int[] best = call.Analyse("Ranking helices", options, staged => HelixRanking.MostSelective(candidates, labels, MostSelective, staged));
        int[] selective = differing.Length > 0 ? Array.ConvertAll(best, candidate => differing[candidate]) : [];
        return findings with { Contrast = contrast, Selective = selective, Shown = differing.Length > 0 ? selective : best };
    }

    private DecodeResult Decode(AnalysedTrials analysed, Labels labels, FingerprintStore store, ISpikeSource spikes, ResultWriter writer)
    {
        var decoding = settings.Decoding.ToAnalysisOptions(options.Compute) with { Folds = settings.FoldsFor(labels) };
        var decoder = new WindowDecoder(labelled, decoding.Folds, MostPositions, call);
        var timing = decoder.Decode(store.Fingerprints, decoding);

        var countsAlone = plan.Job with { Harmonic = 0 };
        using var counts = new FingerprintStore(countsAlone, Windows.Count, Math.Max(0, StoreBytes - store.MemoryBytes));
        using (var pass = plan.Open(countsAlone))
        {
            pass.Run(spikes, counts);
        }

        var result = decoder.Join(analysed, decoding, timing, decoder.DecodeCounts(counts.Fingerprints, decoding));
        writer.Add(result);
        return result;
    }

    private Findings WithDecodings(Findings findings, DecodeResult? decoded, (string Name, DecodeResult Result)[] epochs)
    {
        double halfWidth = RunDescription.HalfWidth(Windows);
        return findings with
        {
            Decoded = decoded?.Decoded,
            ByTime = [.. (decoded?.Windows ?? []).Select(window => (window.TimeInTrial + halfWidth, window.Result.Decoded))],
            ByEpoch = [.. epochs.Select(epoch => (epoch.Name, epoch.Result.Decoded))],
        };
    }

    private Findings WithVerdicts(Findings findings)
    {
        List<Question> questions = [.. findings.Evidence.Questions];
        if (settings.Paths is not null)
        {
            var paths = findings.PathComparison;
            questions.Add(new(Question.Paths, paths?.P, paths is null ? "there are no clusters, as a warning explains" : paths.Doubt));
        }

        return findings with { Verdicts = Verdicts.Decide(questions, settings.Alpha) };
    }

    private AnalyzeResult Summarise(AnalysedTrials analysed, Findings findings) => new(analysed)
    {
        Verdicts = findings.Verdicts,
        SignificantOverall = findings.Significance?.Overall,
        DistanceRatioP = findings.Comparison?.DistanceRatioP,
        Null = findings.Significance?.Options.Null,
        SignificantFdr = findings.Significance?.Counts.Fdr,
        SignificantFdrUniform = findings.Significance?.Uniform.Fdr,
        DistanceRatio = findings.Comparison?.DistanceRatio,
        SelectiveHelices = Array.ConvertAll(findings.Selective, findings.Job.HelixAt),
        Paths = findings.PathComparison is { } paths ? new(analysed, paths, Windows.Rows) : null,
        Sentences = [.. Narrative.Summary(findings)],
    };

    private AnalyzeResult Publish(AnalyzeResult result, Findings findings, ResultWriter writer, ReportFolder? folder)
    {
        var figures = call.Analyse("Drawing", options with { Compute = plan.Options }, staged => Gallery.Draw(findings, staged));
        string page = HtmlPage.Of(findings with { Run = findings.Run with { Warnings = call.Warnings } }, figures);
        var provenance = Provenance.Of(call, plan.Trials, result.Run);
        provenance["findings"] = ResultJson.Findings(result);

        folder?.Prepare(page, figures);
        result = Destination.Commit(result, writer, provenance, call);
        folder?.Commit();
        return result with
        {
            Html = page,
            Figures = Array.ConvertAll(figures, drawn => drawn.Figure.Name),
            Report = folder?.Page,
            Output = settings.Output,
        };
    }
}
