using System.Text.Json.Nodes;
using Helix.Gpu.Analysis;
using Helix.Gpu.Workflows.Calls;
using Helix.Gpu.Workflows.Passes;
using Helix.Gpu.Workflows.Settings;

namespace Helix.Gpu.Workflows.Runs;

internal static class SignificanceRun
{
    public static SignificanceResult Run(Trials trials, SignificanceSettings settings, Call call)
    {
        settings.CheckNull();
        if (settings.Null == NullModel.Trials)
        {
            return CoordinationRun.Run(trials, settings, call);
        }

        var options = settings.ToAnalysisOptions();
        var plan = new TransformPlan(trials, settings, call);
        using var pass = plan.Open(options.Extend(plan.Job) with { Tallies = settings.Resume ? new() : null });
        var identity = AddNull([], options);
        identity["jitter"] = options.JitterSeconds;
        using var job = new BatchJob(plan, settings, identity);
        if (job.FindComplete() is SignificanceResult complete)
        {
            return complete;
        }

        var counts = new SignificantCounts(settings.Alpha);
        var writer = new PValueWriter(job, plan.Job.Columns);
        using var tests = new PValueSink(pass.Job, options, (batch, trial, values) =>
        {
            writer.Add(batch, trial, values);
            counts.Add(values);
        });
        var fingerprints = job.Run(pass, tests, rows => AnalysisDatasets.PValues(rows, plan.Job.Columns));
        CountResumedRows(job, plan.Job.Columns, counts, call.Cancellation);

        return Commit(job, plan, Describe(fingerprints, options, counts), options);
    }

    public static SignificanceResult Describe(TransformResult fingerprints, SignificanceOptions options, SignificantCounts counts) =>
        new(fingerprints)
        {
            Null = options.Null,
            Surrogates = SurrogatesOf(options),
            Seed = options.Seed,
            Alpha = counts.Alpha,
            Significant = counts.Raw,
            SignificantFdr = counts.Fdr,
            SignificantFwer = counts.Fwer,
        };

    public static SignificanceResult Commit(BatchJob job, TransformPlan plan, SignificanceResult result, SignificanceOptions options)
    {
        var provenance = Provenance.Of(plan.Call, plan.Trials, result.Run);
        AddNull(provenance["options"]!.AsObject(), options);
        return job.Commit(result, provenance);
    }

    private static int? SurrogatesOf(SignificanceOptions options) => options.Analytic ? null : options.Surrogates;

    private static JsonObject AddNull(JsonObject json, SignificanceOptions options)
    {
        json["null"] = OptionText.Of(options.Null);
        json["surrogates"] = SurrogatesOf(options);
        json["seed"] = options.Seed;
        return json;
    }

    private static void CountResumedRows(BatchJob job, int columns, SignificantCounts counts, CancellationToken cancellation)
    {
        PValues? saved = null;
        foreach (int row in job.ResumedRows)
        {
            cancellation.ThrowIfCancellationRequested();
            saved ??= new(columns);
            job.Writer.Read(row, saved);
            counts.Add(saved);
        }
    }
}
