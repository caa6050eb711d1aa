using Helix.Gpu.Backends;
using Helix.Gpu.Backends.Cpu;
using Helix.Gpu.Backends.Reference;
using Helix.Gpu.Orchestration;
using Helix.Gpu.Planning;
using Helix.Gpu.Sampling;
using Helix.Gpu.Surrogates;

namespace Helix.Gpu.Verification;

/// <summary>Checks a back end's surrogate counts. The draws are the same everywhere, so they can be recounted exactly but for ties.</summary>
internal sealed class SurrogateChecker(TransformJob job, SurrogateJob surrogates, string device) : IDisposable
{
    private readonly TrialNull model = new(job, surrogates);
    private readonly IBackend cpu = CpuBackend.Create(job, null);
    private ISurrogateCounter? wholeRows;

    /// <summary>Recomputes one surrogate on the CPU kernels, and recounts these columns over all surrogates.</summary>
    /// <param name="batch">Finished.</param>
    /// <param name="trial">Within the batch.</param>
    /// <param name="columns">Perhaps none.</param>
    /// <param name="byReference">Recount with the scalar reference, which takes some thirty times as long as the CPU kernels.</param>
    public void Check(TrialBatch batch, int trial, int[] columns, bool byReference)
    {
        model.Load(batch, trial);
        var tally = batch.Tally(trial);
        int sample = new SeededRandom(1, batch.First + trial).Next(surrogates.Count);
        float[] largest = [0];
        (wholeRows ??= cpu.OpenCounter(1)).Count(model, sample, new float[job.Columns], new int[job.Columns], largest);
        double expected = Math.Sqrt(largest[0]);
        double chanceLevel = Math.Sqrt(Math.Max(model.Spikes, 1.0)) / job.Neurons;
        double scale = Math.Max(Math.Max(expected, chanceLevel), model.TypicalMagnitude);
        bool sane = true;
        for (int column = 0; column < job.Columns; column++)
        {
            sane &= tally.Reached[column] >= 0 && tally.Reached[column] <= tally.ReachedAnywhere[column];
        }

        bool countsAgree = sane && Recounts(batch, trial, columns, byReference);
        double error = countsAgree ? Math.Abs(Math.Sqrt(tally.Maxima[sample]) - expected) / scale : double.NaN;
        Verifier.Require(error, SurrogateJob.TieSlack, device, $"the surrogates of trial {batch.First + trial}");
    }

    public void Dispose()
    {
        wholeRows?.Dispose();
        cpu.Dispose();
        model.Dispose();
    }

    private bool Recounts(TrialBatch batch, int trial, int[] columns, bool byReference)
    {
        if (columns.Length == 0)
        {
            return true;
        }

        // Each column twice: with no slack for the least that its count can be, and with two for the most.
        int[] helices = [.. columns.SelectMany(column => new[] { job.HelixAt(column), job.HelixAt(column) })];
        float Threshold(int column, int slacks) => (float)Math.Pow(model.Reach(batch.Row(trial)[column], slacks), 2);
        float[] thresholds = [.. columns.SelectMany(column => new[] { Threshold(column, 0), Threshold(column, 2) })];
        int[] counts = new int[helices.Length];
        using var direct = CpuBackend.Create(job with { Chosen = helices, Kernel = TransformKernel.Direct }, null);
        using var counter = byReference ? new ReferenceCounter(job.Neurons, helices) : direct.OpenCounter(1);
        counter.Count(model, 0, thresholds, counts, new float[surrogates.Count]);
        return Enumerable.Range(0, columns.Length).All(at =>
        {
            int reached = batch.Tally(trial).Reached[columns[at]];
            return reached >= counts[2 * at] && reached <= counts[2 * at + 1];
        });
    }
}
