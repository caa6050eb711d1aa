using Helix.Gpu.Analysis;
using Helix.Gpu.IO.Results;
using Helix.Gpu.Orchestration;
using Helix.Gpu.Report;
using Helix.Gpu.Workflows.Calls;
using Helix.Gpu.Workflows.Passes;

namespace Helix.Gpu.Workflows.Reports;

/// <summary>A report's pass over the spikes: fingerprints and p-values go to the result, and the paper's null is counted beside them.</summary>
/// <param name="Run">What was computed.</param>
/// <param name="Significance">Null if nothing was tested.</param>
/// <param name="Share">Null if nothing was tested, or there are no labels.</param>
/// <param name="Example">The row with the least p.</param>
internal sealed record FirstPass(RunSummary Run, SignificanceFindings? Significance, SignificantShare? Share, int Example)
{
    /// <param name="pass">With the test's surrogates, if it has any.</param>
    /// <param name="trials">The labelled windows' spikes.</param>
    /// <param name="fingerprints">Takes them.</param>
    /// <param name="writer">Has datasets for the p-values, if there is a test.</param>
    /// <param name="labelled">Those windows.</param>
    /// <param name="test">Null for none. It carries the level, and the resources of an analysis.</param>
    /// <param name="call">Takes progress.</param>
    public static FirstPass Of(
        TransformPass pass, ISpikeSource trials, IBatchSink fingerprints, ResultWriter writer, TrialLabels labelled, SignificanceOptions? test, Call call)
    {
        if (test is null)
        {
            return new(pass.Run(trials, fingerprints), null, null, 0);
        }

        var job = pass.Job;
        var tests = new SingleTrialTests(writer, trials.TrialCount, job.Columns, labelled.Labels, test.Alpha);
        var uniform = new SignificanceOptions { Null = NullModel.Uniform, Analytic = true };
        using var papers = test.Null == NullModel.Uniform ? null : new PValueSink(job, uniform, (_, _, values) => tests.AddUniform(values));

        // The trials null needs every trial's sums before it can test any.
        using var sums = test.Null == NullModel.Trials ? new HarmonicStore(job, trials.TrialCount, [job.Harmonic], test.Resources.MemoryBytes / 2) : null;
        using var own = sums is null ? new PValueSink(job, test, (batch, trial, values) => tests.Add(batch.First + trial, values)) : null;
        var run = pass.Run(trials, BothSinks.Of(new BothSinks(fingerprints, (IBatchSink?)sums ?? own!), papers));
        if (sums is not null)
        {
            using var stage = call.Begin("Counting surrogates");
            var staged = test with { OnProgress = stage.Report, Cancellation = call.Cancellation };
            TrialShuffle.Test(sums.Sums, job, labelled.Labels, labelled.Windows.TimesInTrial, staged, tests.Add);
        }

        return new(run, tests.Finish(test), tests.Share, tests.Example);
    }
}
