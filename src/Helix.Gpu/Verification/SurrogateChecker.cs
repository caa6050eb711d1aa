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
        double expected = Math.Sqrt(largest[0]), scale = Math.Max(expected, Math.Sqrt(Math.Max(model.Spikes, 1.0)) / job.Neurons);
        bool sane = true;
        for (int column = 0; column < job.Columns; column++)
        {
            sane &= tally.Reached[column] >= 0 && tally.Reached[column] <= tally.ReachedAnywhere[column];
        }

        double error = sane && Recounts(batch, trial, columns, byReference) ? Math.Abs(Math.Sqrt(tally.Maxima[sample]) - expected) / Math.Max(scale, model.TypicalMagnitude) : double.NaN;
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
        int[] helices = [.. columns.SelectMany(column => new[] { job.HelixAt(column), job.HelixAt(column) })], counts = new int[helices.Length];
        float[] thresholds = [.. Enumerable.Range(0, helices.Length).Select(at => (float)Math.Pow(model.Reach(batch.Row(trial)[columns[at / 2]], 2 * (at % 2)), 2))];
        using var direct = CpuBackend.Create(job with { Chosen = helices, Kernel = TransformKernel.Direct }, null);
        using var counter = byReference ? new ReferenceCounter(job.Neurons, helices) : direct.OpenCounter(1);
        counter.Count(model, 0, thresholds, counts, new float[surrogates.Count]);
        return Enumerable.Range(0, columns.Length).All(at => batch.Tally(trial).Reached[columns[at]] is var count && count >= counts[2 * at] && count <= counts[2 * at + 1]);
    }
}
