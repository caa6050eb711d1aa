using Helix.Gpu.Analysis;
using Helix.Gpu.IO.Results;
using Helix.Gpu.Orchestration;
using Helix.Gpu.Report;

namespace Helix.Gpu.Cli.Runs;

/// <summary>A report's one pass over the spikes: fingerprints and p-values go to the file, and the paper's null is counted beside them.</summary>
internal sealed record FirstPass(RunSummary Summary, SignificanceFindings? Significance, SignificantShare? Share, int Example)
{
    /// <param name="run">Narrowed to the labelled trials.</param>
    /// <param name="writer">Has datasets for the p-values, if there is a null.</param>
    /// <param name="fingerprints">Takes them.</param>
    /// <param name="test">Null for no test.</param>
    /// <param name="alpha">The false discovery rate.</param>
    /// <param name="labels">Of the run's trials.</param>
    public static FirstPass Of(TransformRun run, ResultWriter writer, IBatchSink fingerprints, SignificanceOptions? test, double alpha, TrialLabels labels)
    {
        if (test is null)
        {
            return new(run.Run(fingerprints), null, null, 0);
        }

        SignificantCounts counts = new(alpha), uniform = test.Null == NullModel.Uniform ? counts : new(alpha);
        var share = labels.Labels is null ? null : new SignificantShare(labels, run.Job.Columns, alpha);
        double[] least = new double[run.Trials.Count];
        using var papers = new PValueSink(run.Job, new() { Null = NullModel.Uniform, Analytic = true }, (_, _, values) => uniform.Add(values));
        using var own = new PValueSink(run.Job, test, (batch, trial, values) =>
        {
            writer.Write(batch.First + trial, values);
            counts.Add(values);
            share?.Add(batch.First + trial, values.Fdr);
            least[batch.First + trial] = values.P.Min();
        });
        var summary = run.Run(new BothSinks(fingerprints, uniform == counts ? own : new BothSinks(own, papers)));

        int example = Array.IndexOf(least, least.Min());
        double[] corrected = writer.Read(example, new PValues(run.Job.Columns)).Fdr;
        return new(summary, new(test, counts, uniform, Array.ConvertAll(corrected, p => p <= alpha)), share, example);
    }
}
