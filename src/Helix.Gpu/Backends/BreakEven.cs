using Helix.Gpu.Kernels.Simd.Fft;
using Helix.Gpu.Planning;
using Helix.Gpu.Verification;

namespace Helix.Gpu.Backends;

/// <summary>The size of a whole job, of which a run may be one shard.</summary>
internal readonly record struct Workload(long Trials, double Spikes);

/// <summary>When auto takes a GPU. This is a model: its GPU figures are assumptions, stated in docs/devices.md.</summary>
internal static class BreakEven
{
    private const double StartSeconds = 1.5;
    private const double BusBytesPerSecond = 10e9;

    // How many CPU cores a GPU is taken to match at arithmetic.
    private const double GpuCores = 50;

    // Seconds on one core.
    private const double SumPerSpike = 2e-9, PackPerSpike = 3e-9, CheckPerValue = 3e-9, FftPerCostUnit = 7e-11, MultiplyAdd = 3e-11;

    // The same where rows are probed, from the host-pass benchmark.
    private const double ProbedPackPerSpike = 1.3e-9, ProbePerValue = 2e-9;

    public static bool GpuPays(TransformJob job, Workload workload, int threads, bool verified)
    {
        double values = (double)workload.Trials * job.Columns;
        double costPerRow = Math.Min(FftDesign.For(job.Neurons).Cost, 3.5 * job.Columns * job.Neurons);
        double fft = workload.Trials * costPerRow * FftPerCostUnit * job.ComplexBytes / 8;
        double sums = workload.Spikes * SumPerSpike;
        double neuronSums = (double)workload.Trials * job.Neurons;
        bool probed = RowProbe.Judges(job);
        double checks = probed ? values * ProbePerValue : sums + neuronSums * CheckPerValue;
        bool drawsSpikes = job.Surrogates?.Null is NullModel.Uniform or NullModel.Jitter;
        double draws = drawsSpikes ? sums : neuronSums * SumPerSpike;
        return GpuPays(
            coreSeconds: sums + fft + (job.Surrogates?.Count ?? 0) * (draws + fft),
            hostSeconds: workload.Spikes * (probed ? ProbedPackPerSpike : PackPerSpike) + (verified ? checks : 0),
            bytes: 8 * workload.Spikes + values * job.ComplexBytes,
            threads);
    }

    public static bool GpuPaysForDistances(int trials, int columns, int threads)
    {
        double products = (double)trials * trials * columns, partialSums = products / 768 + (double)trials * trials / 2;
        return GpuPays(products * MultiplyAdd, partialSums * CheckPerValue, 8.0 * trials * columns + 4 * partialSums, threads);
    }

    /// <param name="coreSeconds">The job on one CPU core.</param>
    /// <param name="hostSeconds">What one core still has to do beside the GPU.</param>
    /// <param name="bytes">Moved to and from the GPU.</param>
    /// <param name="threads">Cores at hand.</param>
    private static bool GpuPays(double coreSeconds, double hostSeconds, double bytes, int threads) =>
        StartSeconds + Math.Max(hostSeconds / threads, Math.Max(bytes / BusBytesPerSecond, coreSeconds / GpuCores)) < coreSeconds / threads;
}
