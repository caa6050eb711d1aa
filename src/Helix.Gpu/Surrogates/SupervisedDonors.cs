using Helix.Gpu.Backends;
using Helix.Gpu.Backends.Cpu;
using Helix.Gpu.Orchestration;
using Helix.Gpu.Planning;
using Helix.Gpu.Verification;

namespace Helix.Gpu.Surrogates;

/// <summary>Counts the trials null's surrogates on back ends, which it owns. It verifies them, and may hand over to the CPU.</summary>
internal sealed class SupervisedDonors(TransformJob job, IBackend[] backends, bool mayFallBack, TransformOptions options) : IDisposable
{
    // Values computed between two looks at the progress and at a request to stop.
    private const long CpuStep = 1 << 24, DeviceStep = 1 << 28;

    private const int TestedSurrogates = 16;

    private SpreadCounter? counter;

    public SupervisedDonors(TransformJob job, IBackend backend, bool mayFallBack, TransformOptions options)
        : this(job, [backend], mayFallBack, options)
    {
    }

    /// <summary>Host memory for each threshold, beside the caller's own: a device's counts are staged and copied.</summary>
    public int BytesPerThreshold => backends[0].Streams is null ? 0 : (backends.Length == 1 ? 2 : 3 * backends.Length) * sizeof(int);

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
            bool verifies = options.Verify != VerifyMode.Off;
            if (counter is null)
            {
                counter = new(Array.ConvertAll(backends, backend => backend.OpenCounter(Resources.Of(options).Threads)));
                if (verifies && backends.Length > 1)
                {
                    TestEach(counter, donors, thresholds, counts, maxima[..Math.Min(TestedSurrogates, maxima.Length)]);
                }
            }

            counts.Clear();
            long step = backends[0].Streams is null ? CpuStep : DeviceStep * backends.Length;
            int each = (int)Math.Min(Math.Max(step / job.Neurons, 16 * backends.Length), maxima.Length);
            for (int first = 0; first < maxima.Length; first += each)
            {
                cancellation.ThrowIfCancellationRequested();
                int count = Math.Min(each, maxima.Length - first);
                counter.Count(donors, first, thresholds, counts, maxima.Slice(first, count));
                progress?.Invoke((double)(first + count) / maxima.Length);
            }

            string names = Supervisor.NamesOf(backends);
            return verifies ? new DonorChecker(job, options.Verify, names).Check(donors, thresholds, counts, maxima) : 0;
        }
        catch (HelixDeviceException cause) when (mayFallBack)
        {
            options.OnWarning?.Invoke(Supervisor.Handover(cause));
            Dispose();
            mayFallBack = false;
            counter = null;
            backends = [CpuBackend.Create(job, options.SimdBits)];
            options = options with { Verify = VerifyMode.Off };
            return Count(donors, thresholds, counts, maxima, progress, cancellation);
        }
    }

    public void Dispose()
    {
        counter?.Dispose();
        Array.ForEach(backends, backend => backend.Dispose());
    }

    /// <summary>A check of shared counts cannot tell which device was wrong, so each first counts a few surrogates alone.</summary>
    private void TestEach(SpreadCounter counters, Donors donors, ReadOnlySpan<float> thresholds, Span<int> counts, Span<float> maxima)
    {
        for (int device = 0; device < backends.Length; device++)
        {
            counts.Clear();
            counters[device].Count(donors, 0, thresholds, counts, maxima);
            new DonorChecker(job, options.Verify, backends[device].Device).Check(donors, thresholds, counts, maxima);
        }
    }
}
