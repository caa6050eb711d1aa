using Helix.Gpu.Backends;
using Helix.Gpu.Backends.Cpu;
using Helix.Gpu.Orchestration;
using Helix.Gpu.Planning;
using Helix.Gpu.Verification;

namespace Helix.Gpu.Surrogates;

/// <summary>Counts the trials null's surrogates on a back end, which it owns. It verifies them, and may hand over to the CPU.</summary>
internal sealed class SupervisedDonors(TransformJob job, IBackend backend, bool mayFallBack, TransformOptions options) : IDisposable
{
    // Values computed between two looks at the progress and at a request to stop.
    private const long CpuStep = 1 << 24, DeviceStep = 1 << 28;

    private ISurrogateCounter? counter;

    /// <summary>Host memory for each threshold, beside the caller's own: a device's counts are staged and copied.</summary>
    public int BytesPerThreshold => backend.Streams is null ? 0 : 2 * sizeof(int);

    /// <summary>Host memory for the CPU kernels, which also verify a device and stand in for it.</summary>
    public static long Bytes(TransformJob job, int threads)
    {
        using var cpu = CpuBackend.Create(job with { Precision = Precision.Single, Kernel = TransformKernel.Auto }, null);
        return cpu.HostBytes(threads, 1) + CpuDonorCounter.Bytes(job, threads);
    }

    /// <summary>Fills the counts and maxima of <see cref="ISurrogateCounter"/>, and returns the error that verification found.</summary>
    public double Count(
        Donors donors, ReadOnlySpan<float> thresholds, Span<int> counts, Span<float> maxima, Action<double>? progress,
            CancellationToken cancellation)
    {
        try
        {
            counter ??= backend.OpenCounter(Resources.Of(options).Threads);
            counts.Clear();
            long step = backend.Streams is null ? CpuStep : DeviceStep;
            int each = (int)Math.Clamp(step / job.Neurons, 16, maxima.Length + 16);
            for (int first = 0; first < maxima.Length; first += each)
            {
                cancellation.ThrowIfCancellationRequested();
                int count = Math.Min(each, maxima.Length - first);
                counter.Count(donors, first, thresholds, counts, maxima.Slice(first, count));
                progress?.Invoke((double)(first + count) / maxima.Length);
            }

            bool verifies = options.Verify != VerifyMode.Off;
            return verifies ? new DonorChecker(job, options.Verify, backend.Device).Check(donors, thresholds, counts, maxima) : 0;
        }
        catch (HelixDeviceException cause) when (mayFallBack)
        {
            options.OnWarning?.Invoke(Supervisor.Handover(cause));
            Dispose();
            mayFallBack = false;
            counter = null;
            backend = CpuBackend.Create(job, options.SimdBits);
            options = options with { Verify = VerifyMode.Off };
            return Count(donors, thresholds, counts, maxima, progress, cancellation);
        }
    }

    public void Dispose()
    {
        counter?.Dispose();
        backend.Dispose();
    }
}
