using Helix.Gpu.Backends.Cpu;
using Helix.Gpu.Backends.Reference;
using Helix.Gpu.Fingerprints;
using Helix.Gpu.Kernels.Memory;
using Helix.Gpu.Kernels.Numerics;
using Helix.Gpu.Kernels.Simd;
using Helix.Gpu.Orchestration;
using Helix.Gpu.Planning;
using Helix.Gpu.Threading;
using static Helix.Gpu.Kernels.Jit.Compile;

namespace Helix.Gpu.Verification;

/// <summary>
/// Measures a finished row's error, relative to max(‖μ‖, √(M/N)). Each measure is a lower bound on the true error,
/// so a correct row never fails. A NaN in the row gives NaN.
/// </summary>
internal sealed unsafe class RowChecker : IDisposable
{
    private readonly TransformJob job;
    private readonly ThreadTeam team = new(1);
    private readonly PackKernels probing = SimdKernels<float>.Of(null).Packing();
    private readonly IDisposable summer;
    private readonly Func<TrialBatch, int, long> sum;
    private readonly NativeBuffer sums;

    public RowChecker(TransformJob job)
    {
        this.job = job;
        sums = new(Bytes(job) / 2);
        (summer, sum) = job.Precision == Precision.Single ? Summer<float>() : Summer<double>();
    }

    public static long Bytes(TransformJob job) => 2 * RowBuffers<float>.Stride(job.Neurons) * job.ComplexBytes;

    public static double Square(Complex value) => value.Real * value.Real + value.Imaginary * value.Imaginary;

    /// <summary>Columns spread over the row, from a place that the caller draws.</summary>
    public static int[] Spread(int columns, long count, int offset)
    {
        count = Math.Clamp(count, 1, columns);
        return [.. Enumerable.Range(0, (int)count).Select(sample => (int)((offset + (long)sample * columns / count) % columns))];
    }

    /// <summary>The whole-row checks, and the scalar reference on these columns.</summary>
    public double Error(TrialBatch batch, int trial, int[] columns)
    {
        var (error, scale) = batch.Probes[trial] is { } probe ? Probed(batch, trial, probe) : WholeRow(batch, trial);
        return columns.Length == 0 ? error : Math.Max(error, Difference(batch, trial, columns) / scale);
    }

    /// <summary>The whole row's error, as far as these columns are typical of it.</summary>
    public double Estimate(TrialBatch batch, int trial, int[] columns) =>
        Difference(batch, trial, columns) * Math.Sqrt((double)job.Columns / columns.Length) / WholeRow(batch, trial).Scale;

    public void Dispose()
    {
        summer.Dispose();
        team.Dispose();
        sums.Dispose();
    }

    private (IDisposable, Func<TrialBatch, int, long>) Summer<T>()
        where T : unmanaged
    {
        var made = new TrialSummer<T>(job, SimdKernels<T>.Of(null), team);
        return (made, (batch, trial) => made.Sum(batch, trial, 1, sums.As<ComplexValue<T>>()));
    }

    private double Difference(TrialBatch batch, int trial, int[] columns)
    {
        var expected = ReferenceBackend.Sum(job, Array.ConvertAll(columns, job.HelixAt), batch, trial);
        var row = batch.Row(trial);
        return Math.Sqrt(Enumerable.Range(0, columns.Length).Sum(sample => Square(row[columns[sample]] - expected[sample])));
    }

    /// <summary>
    /// The probe's difference is typically the row's whole error, so a row that agrees with it needs no neuron sums.
    /// But it is no lower bound, so a row that disagrees is judged by the measures that are.
    /// </summary>
    private (double Error, double Scale) Probed(TrialBatch batch, int trial, RowProbe probe)
    {
        var (difference, bound, scale) = probe.Compare(probing, (float*)(batch.Rows + trial * job.RowBytes), job.Neurons);
        if (difference <= job.Tolerance / 2 && probe.Spikes == batch.SpikeCounts[trial])
        {
            return (difference / Math.Sqrt(job.Neurons), scale);
        }

        var whole = WholeRow(batch, trial);
        return (Math.Max(whole.Error, bound), whole.Scale);
    }

    /// <summary>
    /// Against neuron sums made on the host: ‖μ‖² = ‖s‖²/N (Parseval), and Σ μ_k = s_N, which sees a wrong phase.
    /// Of chosen helices it can only ask that none exceeds the norm.
    /// </summary>
    [MethodImpl(Hot)]
    private (double Error, double Scale) WholeRow(TrialBatch batch, int trial)
    {
        long spikes = sum(batch, trial);
        Row neuronSums = new(sums.As<byte>(), job.Precision), row = batch.Row(trial);
        double norm = Math.Sqrt(Totals(neuronSums, job.Neurons).Energy / job.Neurons);
        double scale = Math.Max(norm, Math.Sqrt(Math.Max(spikes, 1.0) / job.Neurons));
        var (energy, total) = Totals(row, job.Columns);
        double error = job.Chosen is null
            ? Math.Max(Math.Abs(Math.Sqrt(energy) - norm), (total - neuronSums[job.Neurons - 1]).Magnitude / Math.Sqrt(job.Neurons))
            : Math.Max(Math.Sqrt(energy / job.Columns) - norm, 0);
        return (spikes == batch.SpikeCounts[trial] ? error / scale : double.NaN, scale);
    }

    /// <summary>Added pairwise: over millions of values, a running sum's own rounding would come near 1e-12.</summary>
    [MethodImpl(Hot)]
    private static (double Energy, Complex Total) Totals(Row row, int end, int first = 0)
    {
        if (end - first > 1024)
        {
            var (left, right) = (Totals(row, (first + end) / 2, first), Totals(row, end, (first + end) / 2));
            return (left.Energy + right.Energy, left.Total + right.Total);
        }

        double energy = 0;
        Complex total = 0;
        for (int column = first; column < end; column++)
        {
            energy += Square(row[column]);
            total += row[column];
        }

        return (energy, total);
    }
}
