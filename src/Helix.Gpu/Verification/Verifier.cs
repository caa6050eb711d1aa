using Helix.Gpu.Messages;
using Helix.Gpu.Orchestration;
using Helix.Gpu.Planning;
using Helix.Gpu.Sampling;

namespace Helix.Gpu.Verification;

/// <summary>Decides whether a finished batch can be trusted: whole-row checks on every row, and the reference on a sample.</summary>
internal sealed class Verifier(TransformJob job, VerifyMode mode, string device) : IDisposable
{
    // The reference gets one term for this many spikes and values of the batch, and never fewer than the least.
    private const long ElementsPerTerm = 64, LeastTerms = 20_000, HelicesPerTrial = 16;

    // A probe tests every value and every spike of a row, so beside it the reference needs fewer.
    private const long ProbedElementsPerTerm = 1024;

    private readonly RowChecker checker = new(job);
    private readonly SurrogateChecker? surrogates = job.Surrogates is null ? null : new(job, job.Surrogates, device);

    // Terms that the reference has taken beyond its share, which later batches of probed rows pay back.
    private long debt;

    /// <summary>Throws unless the error is within the tolerance. NaN is not.</summary>
    public static void Require(double error, double tolerance, string device, string where)
    {
        if (!(error <= tolerance))
        {
            throw new HelixDeviceException(
                $"{device} gave a wrong result for {where}: its error is {error:0.0e0}, and {tolerance:0e0} is allowed. "
                + $"Use another {OptionName.Device}, and please report this with the output of helix verify.");
        }
    }

    /// <summary>Has a session transform a trial whose answer the reference knows.</summary>
    public unsafe void CheckKnownAnswer(Action<TrialBatch> transform)
    {
        const int Spikes = 300;
        var random = new SeededRandom(0);
        double* times = stackalloc double[Spikes];
        int* positions = stackalloc int[Spikes];
        for (int spike = 0; spike < Spikes; spike++)
        {
            times[spike] = random.NextDouble();
            positions[spike] = spike == 0 ? job.Neurons : 1 + random.Next(job.Neurons);
        }

        double start = 0, stop = 1;
        long* offsets = stackalloc long[] { 0, Spikes };
        var source = new MemorySource();
        source.Point(1, &start, &stop, offsets, times, positions);
        using var batch = new TrialBatch(job, new(1, Spikes));
        batch.Load(source, source, 0, 1, null, default);
        transform(batch);
        Require(checker.Error(batch, 0, RowChecker.Spread(job.Columns, 512, 0)), job.Tolerance, device, "the known-answer test");
        surrogates?.Check(batch, 0, RowChecker.Spread(job.Columns, 1, 0), byReference: (long)job.Surrogates!.Count * job.Neurons <= 1 << 23);
    }

    /// <summary>Returns how many trials met the reference, and the worst error seen.</summary>
    public (int Trials, double Worst) Check(TrialBatch batch)
    {
        long elements = Enumerable.Range(0, batch.Count).Sum(trial => batch.SpikeBound(trial) + job.Columns);
        bool probed = surrogates is null && batch.Count > 0 && batch.Probes[0] is not null;
        long terms = Math.Max(LeastTerms, elements / (probed ? ProbedElementsPerTerm : ElementsPerTerm)) - debt;
        var random = new SeededRandom(0, batch.First);
        int verified = 0;
        double worst = 0;
        for (int step = 0, first = random.Next(batch.Count); step < batch.Count; step++)
        {
            int trial = (first + step) % batch.Count;
            long cost = batch.SpikeBound(trial) + 1;
            int[] columns = [];
            int[] recounted = [];
            if (mode == VerifyMode.All)
            {
                columns = RowChecker.Spread(job.Columns, job.Columns, 0);
                recounted = columns;
            }
            else if ((step == 0 && terms > 0) || terms >= cost)
            {
                columns = RowChecker.Spread(job.Columns, Math.Min(HelicesPerTrial, terms / cost), random.Next(job.Columns));
                recounted = step == 0 ? columns[..1] : [];
            }

            double error = checker.Error(batch, trial, columns);
            Require(error, job.Tolerance, device, $"trial {batch.First + trial}");
            surrogates?.Check(batch, trial, recounted, byReference: mode == VerifyMode.All);
            terms -= cost * columns.Length;
            verified += columns.Length > 0 ? 1 : 0;
            worst = Math.Max(worst, error);
        }

        debt = probed ? Math.Max(-terms, 0) : 0;
        return (verified, worst);
    }

    public void Dispose()
    {
        checker.Dispose();
        surrogates?.Dispose();
    }
}
