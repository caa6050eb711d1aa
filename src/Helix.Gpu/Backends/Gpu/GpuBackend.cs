using Helix.Gpu.Kernels.Device;
using Helix.Gpu.Messages;
using Helix.Gpu.Planning;
using Helix.Gpu.Surrogates;

namespace Helix.Gpu.Backends.Gpu;

/// <summary>Makes the ILGPU back end for a job's precision.</summary>
internal static class GpuBackend
{
    /// <summary>Spikes that go to the device at a time.</summary>
    public const int StagedSpikes = 1 << 20;

    /// <summary>The device's streams divide the host threads among them, for packing.</summary>
    public static IBackend Create(TransformJob job, GpuDevice device, int hostThreads = 1)
    {
        if (job.Precision == Precision.Single)
        {
            return new GpuBackend<DeviceSingle>(job, device, hostThreads);
        }

        if (!device.Info.HasFloat64)
        {
            throw new HelixDeviceException(
                $"{device.Label} has no float64, so it cannot compute in double precision. "
                + $"Use {OptionName.Precision.SetTo("single", "Precision.Single")}, or {OptionName.Device.SetTo("cpu", "\"cpu\"")}.");
        }

        return new GpuBackend<DeviceDouble>(job, device, hostThreads);
    }
}

/// <summary>The transform on CUDA, OpenCL or the emulator. Each session is a stream.</summary>
internal sealed unsafe class GpuBackend<T> : IBackend
    where T : unmanaged, IDeviceComplex<T>
{
    // Measured in terms of the direct kernel: one butterfly of one level.
    private const double TermsPerButterfly = 0.25;

    // Bounds a launch of the FFT to some tens of milliseconds on the slowest GPUs, unless a single row is larger.
    private const long DeviceBytesPerStream = 128 * ByteSize.MiB;

    // A tile, a probe, and a part that waits to be packed.
    private const int HostBytesPerTrial = 256;

    private readonly TransformJob job;
    private readonly GpuDevice device;
    private readonly int hostThreads;
    private readonly GpuFft<T> fft;
    private readonly GpuFft<DeviceSingle> singleFft;

    public GpuBackend(TransformJob job, GpuDevice device, int hostThreads)
    {
        this.hostThreads = hostThreads;
        this.job = job;
        this.device = device;
        fft = new(job.Neurons);
        singleFft = fft as GpuFft<DeviceSingle> ?? new(job.Neurons);

        // The choice may not depend on the spikes, so it assumes one for each neuron.
        double butterflies = fft.Length * (Math.Log2(fft.Length) + 4);
        bool directIsCheaper = job.Chosen is not null && (job.Columns - 1.0) * job.Neurons < TermsPerButterfly * butterflies;
        Kernel = job.Kernel != TransformKernel.Auto ? job.Kernel : directIsCheaper ? TransformKernel.Direct : TransformKernel.Fft;
        long rowBytes = 3 * job.RowBytes + (Kernel == TransformKernel.Fft ? fft.RowBytes : 0);
        long trials = Math.Min(Math.Min(DeviceBytesPerStream, device.Info.MemoryBytes / 16) / rowBytes, 8 * ByteSize.MiB / job.RowBytes);
        Preferred = new((int)Math.Clamp(trials, 1, 1 << 16), GpuBackend.StagedSpikes);
    }

    public string Device => device.Label;

    public TransformKernel Kernel { get; }

    public BatchShape Preferred { get; }

    // Oclgrind, a simulator, crashes when two threads use it at once.
    public int? Streams => device.Info.Model.StartsWith("Oclgrind", StringComparison.Ordinal) ? 1 : 3;

    private int ThreadsPerStream => hostThreads / Streams!.Value;

    public long HostBytes(int sessions, int threadsEach) =>
        sessions * (4L * ExactSums.WordsPerSpike<T>() * GpuBackend.StagedSpikes + Preferred.Trials * (job.RowBytes + HostBytesPerTrial));

    public ISession OpenSession(int threads) => new GpuSession<T>(
        job, new(device), Kernel == TransformKernel.Fft ? fft : null, Preferred.Trials, Math.Max(threads, ThreadsPerStream));

    public ISurrogateCounter OpenCounter(int threads) => new GpuCounter(job, new(device), singleFft);

    public void Dispose() => GpuDevice.Release(fft, singleFft);
}
