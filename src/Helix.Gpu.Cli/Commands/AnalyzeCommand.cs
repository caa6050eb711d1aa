using Helix.Gpu.Analysis;
using Helix.Gpu.Cli.Options;
using Helix.Gpu.Cli.Runs;
using Helix.Gpu.Cli.Terminal;
using Helix.Gpu.IO.Containers.Hdf5;
using Helix.Gpu.IO.Results;
using Helix.Gpu.Orchestration;
using Helix.Gpu.Planning;
using Helix.Gpu.Report;
using Helix.Gpu.Report.Figures;
using Helix.Gpu.Report.Page;

namespace Helix.Gpu.Cli.Commands;

internal sealed class AnalyzeCommand : HelixCommand
{
    private readonly LabelOptions shared = new(required: false);
    private readonly OutputOptions output = new("The folder for report.html, results.h5 and figures/.", "DIR");
    private readonly NullOptions nulls;
    private readonly DecodeOptionSet decoding = new();
    private readonly PathOptions paths = new(required: false);
    private readonly Option<string> alpha = Define.Alpha();
    private readonly Option<string> dimensions = Define.Dimensions();
    private readonly Option<string> clusters = Define.Clusters();

    public AnalyzeCommand()
        : base(
            "analyze",
            "Run every analysis that applies, and write a page of figures.",
            "helix analyze data-samples/three-conditions.h5 --label condition -o report",
            "helix analyze session.nwb --label side --align go_time --window -0.5:1 --sliding 0.2:0.05 -o report",
            "helix analyze sorted/kilosort4 --sliding 0.5:0.25 -o report")
    {
        nulls = new(shared.SeedOption);
        Accept([.. output.Symbols, .. shared.Symbols, paths.Symbol, .. decoding.Symbols, .. nulls.Symbols.Except([shared.SeedOption]), alpha, dimensions, clusters]);
    }

    protected override void Run(Invocation call)
    {
        call.Refuse(shared.Label(call) is null ? [paths.Symbol, .. decoding.Symbols] : [], "there is no --label");
        var compare = new CompareOptions { Dimensions = call.GetDimensions(dimensions), Clusters = call.GetClusters(clusters) };
        var (decode, epochs, level) = (decoding.Read(call, shared.Compute), decoding.ReadEpochs(call), call.GetAlpha(alpha));
        var test = shared.Compute.Read(call, Limits.Neurons).Harmonic == 0 ? null : nulls.ReadPreferringAnalytic(call);
        call.Refuse(test is null ? nulls.Symbols.Except([shared.SeedOption]) : [], "harmonic 0 has no timing to test");

        using var recording = shared.Input.Open(call);
        using var run = new TransformRun(
            call, recording, shared.Input, shared.Compute, job => test?.Extend(job) ?? job, FullAnalysis.SpikeShare, adjust: given => given.Verify == VerifyMode.Auto ? given with { Verify = VerifyMode.Sample } : given);
        using var folder = output.ReadFolder(call, run.Experiment.Files);
        using var analysis = new FullAnalysis(call, shared, run);
        var routes = paths.Read(call, shared.Input, run.Trials);
        bool compares = analysis.CanCompare();
        LargeDataset[] large = [.. test is null ? [] : AnalysisDatasets.PValues(run.Trials.Count, run.Job.Columns), .. compares ? [AnalysisDatasets.Distance(run.Trials.Count)] : (LargeDataset[])[]];
        long[] spikeCounts = new long[run.Trials.Count];
        using var writer = run.CreateResult(new(folder.Results), spikeCounts, large);

        var findings = analysis.Transform(writer, new FingerprintSink(writer, run.Job, spikeCounts), test, level, result => Facts(call, run, result));
        var provenance = run.Provenance(analysis.Summary);
        findings = compares ? analysis.Compare(findings, writer, compare, routes) : findings;
        findings = analysis.Labels is null ? findings : analysis.Decode(analysis.Contrast(findings, writer), writer, decode, !call.Has(decoding.Folds), epochs);
        var figures = shared.Run(call, "Drawing", run.Options, new AnalysisOptions(), ready => Gallery.Draw(findings, ready));

        var summary = Summarise(run.Summary(analysis.Summary), findings, analysis);
        provenance["findings"] = summary.DeepClone();
        folder.Commit(HtmlPage.Of(findings, figures), figures, () => writer.Commit(provenance.ToJsonString(), call.Cancellation));
        (summary["report"], summary["figures"]) = (folder.Page, Json.Array(figures.Select(drawn => drawn.Figure.Name)));
        call.Reporter.Summarise(summary, [.. Narrative.Summary(findings), $"Wrote {folder.Page}, with {figures.Length} figures."]);
    }

    private static JsonObject Summarise(JsonObject summary, Findings findings, FullAnalysis analysis)
    {
        (summary["labels"], summary["unlabelled_trials"]) = (findings.Labels is null ? null : Json.Array(findings.Labels.Names), analysis.Unlabelled);
        (summary["null"], summary["significant_fdr"], summary["significant_fdr_uniform"]) = (findings.Significance?.Null, findings.Significance?.Counts.Fdr, findings.Significance?.Uniform.Fdr);
        (summary["distance_ratio"], summary["selective_helices"]) = (findings.Comparison?.DistanceRatio, Json.Array(findings.Selective.Select(findings.Job.HelixAt)));
        (summary["accuracy"], summary["chance"], summary["rate_accuracy"]) = (null, null, null);
        analysis.Decoded?.AddTo(summary);
        summary["epochs"] = new JsonArray([.. findings.ByEpoch.Select(epoch => new DecodeResult(findings.Labels!, epoch.Result.Timing, epoch.Result.Counts).AddTo(new() { ["name"] = epoch.Name }))]);
        summary["paths"] = findings.PathComparison is not { } routes ? null
            : new JsonObject { ["misclustered"] = routes.Misclustered.Count, ["to_predicted"] = routes.ToPredicted, ["to_true"] = routes.ToTrue, ["baseline"] = routes.Baseline, ["p"] = routes.P };
        return summary;
    }

    private RunFacts Facts(Invocation call, TransformRun run, RunSummary result)
    {
        var (read, checks) = (shared.Input.Read(call), result.Verification);
        string alignment = read.Align ?? "the trial's start";
        string span = run.Trials.IsOneTrial ? $"from {run.Trials.Starts[0]:G6} to {run.Trials.Stops[^1]:G6} s" : read.Window is var (from, to) ? $"{from} to {to} s from {alignment}" : "from each trial's start to its stop";
        return new(
            Path.GetFileName(Path.TrimEndingDirectorySeparator(Path.GetFullPath(run.Experiment.Recording.Path))),
            call.CommandLine,
            Invocation.Version,
            $"{result.Device}, {Choices.Kernels.NameOf(result.Kernel)} kernel, {Choices.Precisions.NameOf(run.Job.Precision)} precision",
            checks.Trials > 0 ? $"{checks.Trials:N0} fingerprints were checked against the float64 reference; the worst error was {checks.WorstError:0.0e0}." : "Off.",
            read.Sliding is var (width, step) ? $"{width} s wide and {step} s apart, {span}" : span,
            alignment,
            shared.Input.Bursts(call) is null ? "spike" : "burst",
            result.Spikes,
            call.Reporter.Warnings);
    }
}
