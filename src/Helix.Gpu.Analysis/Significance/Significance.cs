using Helix.Gpu.Kernels.Spikes;
using Helix.Gpu.Orchestration;
using Helix.Gpu.Planning;

namespace Helix.Gpu.Analysis;

/// <summary>Which helices of each trial are stronger than chance. Each array is trials × helices.</summary>
public sealed class Significance
{
    private Significance(FingerprintSet fingerprints, double[] p, double[] fdr, double[] fwer)
    {
        Fingerprints = fingerprints;
        P = p;
        PFdr = fdr;
        PFwer = fwer;
    }

    /// <summary>The fingerprints that were tested.</summary>
    public FingerprintSet Fingerprints { get; }

    /// <summary>Uncorrected p-values.</summary>
    public ReadOnlyMemory<double> P { get; }

    /// <summary>Benjamini-Hochberg, within each trial.</summary>
    public ReadOnlyMemory<double> PFdr { get; }

    /// <summary>Family-wise within each trial: against each surrogate's strongest helix, or Holm's if analytic.</summary>
    public ReadOnlyMemory<double> PFwer { get; }

    /// <summary>Transforms and tests each trial. Its random numbers depend on the seed and its place in the batch.</summary>
    /// <remarks>Under <see cref="NullModel.Trials"/> the trials are each other's donors, so give those of one condition.</remarks>
    /// <param name="batch">The trials.</param>
    /// <param name="options">Null for 1,000 surrogates of the shift null.</param>
    /// <exception cref="HelixInputException">The spikes or options cannot be used.</exception>
    public static Significance Test(SpikeBatch batch, SignificanceOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(batch);
        options ??= new();
        var job = options.Extend(new(batch.NeuronCount, options.Compute));
        int columns = job.Columns, total = (long)batch.Count * columns <= Array.MaxLength
            ? batch.Count * columns
            : throw new HelixInputException($"{batch.Count} trials of {columns} helices do not fit an array; test them in smaller batches.");
        var rows = new ComplexSingle[total];
        double[] p = new double[total], fdr = new double[total], fwer = new double[total];
        void Keep(int trial, PValues values)
        {
            values.P.CopyTo(p, trial * columns);
            values.Fdr.CopyTo(fdr, trial * columns);
            values.Fwer.CopyTo(fwer, trial * columns);
        }

        if (options.Null == NullModel.Trials)
        {
            TestAgainstEachOther(batch, job, options, rows, Keep);
        }
        else
        {
            using var sink = new PValueSink(job, options, (trials, trial, values) =>
            {
                trials.Row(trial).CopyTo(rows.AsSpan((trials.First + trial) * columns, columns));
                Keep(trials.First + trial, values);
            });
            Run(batch, job, options, sink);
        }

        return new(new(rows, job.Helices()), p, fdr, fwer);
    }

    private static void Run(SpikeBatch batch, TransformJob job, AnalysisOptions options, IBatchSink sink)
    {
        using var orchestrator = new Orchestrator(job, options.Compute, batch.Workload);
        new MemorySource().Run(orchestrator, batch, sink, options.OnProgress, options.Cancellation);
    }

    private static void TestAgainstEachOther(
        SpikeBatch batch, TransformJob job, SignificanceOptions options, ComplexSingle[] fingerprints, Action<int, PValues> take)
    {
        TrialShuffle.RequireDonors(batch.Count, null, null);
        long held = BatchSums.Bytes(job, batch.Count);
        options.Resources.Require(2 * held, "The trials null");
        var rest = options with { Compute = options.Compute with { MemoryBytes = options.Compute.MemoryBytes - held } };
        using var sums = new BatchSums(job, batch.Count, fingerprints);
        Run(batch, job, rest with { OnProgress = null }, sums);
        new Timeline([.. batch.Starts.ToArray().Zip(batch.Stops.ToArray(), (start, stop) =>
            new Window(start, stop))]).WarnOfUnequalLengths(options);
        TrialShuffle.Test(sums.Sums, job, null, null, rest, take);
    }
}
