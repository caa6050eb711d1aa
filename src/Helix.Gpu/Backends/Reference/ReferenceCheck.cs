using Helix.Gpu.Orchestration;

namespace Helix.Gpu.Backends.Reference;

/// <summary>Measures fingerprints against the scalar reference.</summary>
internal static unsafe class ReferenceCheck
{
    /// <summary>
    /// ‖μ − μ_ref‖ / max(‖μ_ref‖, √(M/N)) over some columns of one row; NaN if the row holds one there.
    /// Over K of the N helices the floor is √(M·K)/N, their share of it, but never that of fewer than 64.
    /// </summary>
    public static double Error(TransformJob job, TrialBatch batch, int trial, int[] columns)
    {
        var expected = ReferenceBackend.Sum(job, Array.ConvertAll(columns, job.HelixAt), batch, trial);
        var row = batch.Row(trial);
        double difference = 0, norm = 0, whole = 0;
        for (int sample = 0; sample < columns.Length; sample++)
        {
            difference += Square(row[columns[sample]] - expected[sample]);
            norm += Square(expected[sample]);
        }

        for (int column = 0; column < job.Columns; column++)
        {
            whole += Square(row[column]);
        }

        double share = Math.Min(1, Math.Max(columns.Length, 64.0) / job.Neurons);
        return Math.Sqrt(difference / Math.Max(norm, share * Math.Max(whole, Math.Max(expected.Spikes, 1.0) / job.Neurons)));
    }

    /// <summary>The worst error of the first, the middle and the last trial's rows, on as many helices as take a moment.</summary>
    public static double SampledError(TransformJob job, ISpikeSource source, byte* rows, CancellationToken cancellation)
    {
        using var batch = new TrialBatch(job, new(1, 1 << 16));
        double worst = 0;
        foreach (int trial in (int[])[0, source.TrialCount / 2, source.TrialCount - 1])
        {
            batch.Load(source, source.OpenReader(), trial, 1, rows + trial * job.RowBytes, cancellation);
            int count = (int)Math.Clamp(4_000_000 / (source.SpikeBound(trial) + 1), 1, job.Columns);
            int[] columns = [.. Enumerable.Range(0, count).Select(sample => (int)((2L * sample + 1) * job.Columns / (2L * count)))];
            worst = Math.Max(worst, Error(job, batch, 0, columns));
        }

        return worst;
    }

    public static double Square(Complex value) => value.Real * value.Real + value.Imaginary * value.Imaginary;
}
