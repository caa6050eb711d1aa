using Helix.Gpu.Analysis;
using Helix.Gpu.IO.Results;
using Helix.Gpu.Orchestration;
using Helix.Gpu.Report;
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
    /// <param name="trials">The labelled windows.</param>
    /// <param name="fingerprints">Takes them.</param>
    /// <param name="writer">Has datasets for the p-values, if there is a test.</param>
    /// <param name="settings">The test and its level.</param>
    /// <param name="labels">Of those windows.</param>
    public static FirstPass Of(TransformPass pass, ISpikeSource trials, IBatchSink fingerprints, ResultWriter writer, AnalyzeSettings settings, Labels? labels)
    {
        if (settings.ToSignificanceOptions() is not { } test)
        {
            return new(pass.Run(trials, fingerprints), null, null, 0);
        }

        var job = pass.Job;
        double alpha = settings.Alpha;
        var counts = new SignificantCounts(alpha);
        var share = labels is null ? null : new SignificantShare(labels, job.Columns, alpha);
        double[] leastP = new double[trials.TrialCount];
        using var own = new PValueSink(job, test, (batch, trial, values) =>
        {
            int row = batch.First + trial;
            writer.Write(row, values);
            counts.Add(values);
            share?.Add(row, values.Fdr);
            leastP[row] = values.P.Min();
        });

        bool isThePapers = test.Null == NullModel.Uniform;
        var uniform = isThePapers ? counts : new(alpha);
        using var papers = new PValueSink(job, new() { Null = NullModel.Uniform, Analytic = true }, (_, _, values) => uniform.Add(values));
        IBatchSink tests = isThePapers ? own : new BothSinks(own, papers);
        var run = pass.Run(trials, new BothSinks(fingerprints, tests));

        int example = Array.IndexOf(leastP, leastP.Min());
        var ofExample = new PValues(job.Columns);
        writer.Read(example, ofExample);
        bool[] isSignificant = Array.ConvertAll(ofExample.Fdr, p => p <= alpha);
        return new(run, new(test, counts, uniform, isSignificant), share, example);
    }
}
