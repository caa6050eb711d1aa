using Helix.Gpu.Analysis;
using Helix.Gpu.IO.Results;
using Helix.Gpu.Workflows.Calls;
using Helix.Gpu.Workflows.Passes;

namespace Helix.Gpu.Workflows.Runs;

/// <summary>
/// Significance under the trials null. One pass writes the fingerprints and keeps the neuron sums, from which both tests start.
/// </summary>
internal static class CoordinationRun
{
    // Of the memory budget. Sums beyond it go to disk.
    private const double SumShare = 0.35;

    public static SignificanceResult Run(Trials trials, SignificanceSettings settings, Call call)
    {
        var options = settings.ToAnalysisOptions();
        var plan = new TransformPlan(trials, settings, call, 1 - SumShare);
        return plan.Advice.Around(() => Test(plan, settings, options));
    }

    private static SignificanceResult Test(TransformPlan plan, SignificanceSettings settings, SignificanceOptions options)
    {
        var call = plan.Call;
        var transform = options.Extend(plan.Job);
        var labelled = new TrialLabels(plan.Trials, settings.Label, call);
        var windows = labelled.Windows;
        TrialShuffle.RequireDonors(windows.Count, labelled.Labels, windows.TimesInTrial);

        using var job = new BatchJob(plan, settings) { Only = labelled.Unlabelled > 0 ? labelled.Kept : null };
        using var store = new HarmonicStore(transform, windows.Count, [transform.Harmonic], (long)(SumShare * plan.Resources.Budget));
        TransformResult fingerprints;
        using (var pass = plan.Open(transform))
        {
            fingerprints = job.Run(pass, store, rows => AnalysisDatasets.PValues(rows, transform.Columns));
        }

        var rest = plan.Options with { MemoryBytes = plan.Options.MemoryBytes - store.MemoryBytes };
        options = options with { Compute = rest, Cancellation = call.Cancellation };
        var counts = new SignificantCounts(settings.Alpha);
        using (var stage = call.Begin("Counting surrogates"))
        {
            TrialShuffle.Test(store.Sums, transform, labelled.Labels, windows.TimesInTrial, options with { OnProgress = stage.Report }, (row, values) =>
            {
                job.Writer.Write(row, values);
                counts.Add(values);
            });
        }

        SessionFindings session;
        using (var stage = call.Begin("Testing the session"))
        {
            var timeline = Timelines.Of(windows);
            session = SessionTest.Of(store.Sums, transform, labelled.Labels, windows.TimesInTrial, timeline,
                options with { OnProgress = stage.Report });
        }

        job.Writer.Add("p_session", session.P);
        var run = fingerprints.Run with { DroppedTrials = fingerprints.Run.DroppedTrials + labelled.Unlabelled };
        var result = SignificanceRun.Describe(fingerprints with { Run = run }, options, counts) with { LeastPSession = session.P.Min() };
        return SignificanceRun.Commit(job, plan, result, options);
    }
}
