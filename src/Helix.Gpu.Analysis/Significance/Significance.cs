using Helix.Gpu.Orchestration;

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
        using var sink = new PValueSink(job, options, (trials, trial, values) =>
        {
            int at = (trials.First + trial) * columns;
            trials.Row(trial).CopyTo(rows.AsSpan(at, columns));
            values.P.CopyTo(p, at);
            values.Fdr.CopyTo(fdr, at);
            values.Fwer.CopyTo(fwer, at);
        });
        using var orchestrator = new Orchestrator(job, options.Compute, batch.Workload);
        new MemorySource().Run(orchestrator, batch, sink, options.OnProgress, options.Cancellation);
        return new(new(rows, job.Helices()), p, fdr, fwer);
    }
}
