using System.Diagnostics.CodeAnalysis;
using Helix.Gpu.Backends.Cpu;
using Helix.Gpu.Backends.Gpu;
using Helix.Gpu.Backends.Reference;
using Helix.Gpu.Distances;
using Helix.Gpu.Kernels.Simd;
using Helix.Gpu.Orchestration;
using Helix.Gpu.Planning;
using Helix.Gpu.Surrogates;
using Helix.Gpu.Threading;

namespace Helix.Gpu.Backends;

/// <summary>Turns a device name into a back end, with the verification and fallback that go with it.</summary>
internal static class BackendChoice
{
    public static IBackend Open(TransformJob job, TransformOptions options, Workload workload)
    {
        bool verified = options.Verify != VerifyMode.Off;
        string[] gpus = GpusFor(options, () => BreakEven.GpuPays(job, workload, Resources.Of(options).Threads, verified), job.Neurons);
        string? gpu = gpus is [var first, ..] ? first : null;
        var devices = Array.ConvertAll(OpenDevices(job, options, gpus), device => SurrogateBackend.Around(job, device));
        var mode = Mode(options, gpu);
        if (gpu is null && mode == VerifyMode.Off)
        {
            return devices[0];
        }

        bool mayFallBack = gpu is not null && options.Device == "auto";
        var fallback = mayFallBack ? SurrogateBackend.Around(job, CpuBackend.Create(job, options.SimdBits)) : null;
        return new Supervisor(job, devices, fallback, mode, options.OnWarning);
    }

    /// <summary>For a job with surrogates of the trials null, of which it draws this many sets.</summary>
    public static SupervisedDonors OpenDonors(TransformJob job, TransformOptions options, int sets)
    {
        job = job with { Precision = Precision.Single, Kernel = TransformKernel.Auto };
        int threads = Resources.Of(options).Threads;
        var single = options with { Precision = Precision.Single };
        string[] gpus = GpusFor(single, () => BreakEven.GpuPays(job, new(sets, 0), threads, false), job.Neurons);
        string? gpu = gpus.FirstOrDefault();
        bool mayFallBack = gpu is not null && options.Device == "auto";
        return new(job, OpenDevices(job, options, gpus), mayFallBack, options with { Verify = Mode(options, gpu) });
    }

    public static SupervisedGram OpenGram(TransformOptions options, int trials, int columns, ThreadTeam team)
    {
        var single = options with { Precision = Precision.Single };
        string[] gpus = GpusFor(single, () => BreakEven.GpuPaysForDistances(trials, columns, team.Size));
        string? gpu = gpus.FirstOrDefault();
        var cpu = new CpuGram(SimdKernels<float>.Of(options.SimdBits), team);
        IGramEngine? host = options.Device == "reference" ? new ReferenceGram() : gpu is null || options.Device == "auto" ? cpu : null;
        return new(Array.ConvertAll(gpus, OpenGpuGram), host, Mode(options, gpu), options.OnWarning);
    }

    /// <summary>The ILGPU devices to use, if any. ILGPU is not loaded unless there is one to be had.</summary>
    public static string[] GpusFor(TransformOptions options, Func<bool> gpuPays, int neurons = 0) => $"{options.Device}".Split(':') switch
    {
        ["cpu" or "reference"] => [],
        ["auto"] => Allocation.Current.MayUseGpu && gpuPays() && AutoGpu(options, neurons) is { } best ? [best] : [],
        ["emulator"] => [options.Device],
        ["cuda" or "opencl"] => [GpuChoice.OfKind(options, neurons)],
        [("cuda" or "opencl") and var kind, "all"] => GpuChoice.All(kind, options.OnWarning),
        [("cuda" or "opencl") and var kind, var indices] => DeviceNames.Listed(kind, indices),
        _ => throw DeviceNames.Unknown(options.Device),
    };

    private static string? AutoGpu(TransformOptions options, int neurons)
    {
        var (problem, isBroken) = Drivers.CudaState();
        string? fault = problem is null ? GpuChoice.CudaFault() : isBroken ? problem : null;
        bool hasGpu = problem is null;
        if (!hasGpu)
        {
            (hasGpu, string? openClFault) = Drivers.OpenClState();
            fault ??= openClFault;
        }

        string? gpu = hasGpu ? GpuChoice.Best(options, neurons) : null;
        if (fault is not null)
        {
            options.OnWarning?.Invoke($"Using {gpu ?? "the CPU"}, because {fault}.");
        }

        return gpu;
    }

    private static IBackend[] OpenDevices(TransformJob job, TransformOptions options, string[] gpus)
    {
        if (gpus.Length > 0)
        {
            int threadsEach = Math.Max(Resources.Of(options).Threads / gpus.Length, 1);
            return Array.ConvertAll(gpus, gpu => OpenGpu(job, gpu, threadsEach));
        }

        return [options.Device == "reference" ? new ReferenceBackend(job) : CpuBackend.Create(job, options.SimdBits)];
    }

    private static VerifyMode Mode(TransformOptions options, string? gpu) => options.Verify switch
    {
        VerifyMode.Auto => gpu is null ? VerifyMode.Off : VerifyMode.Sample,
        var chosen => chosen,
    };

    [MethodImpl(MethodImplOptions.NoInlining)]
    [SuppressMessage("Performance", "CA1859", Justification = "Naming the type in the signature would load ILGPU.")]
    private static IDeviceGram OpenGpuGram(string name) => new GpuGram(GpuDevice.Open(DeviceCatalog.Find(name)));

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static IBackend OpenGpu(TransformJob job, string name, int threads) =>
        GpuBackend.Create(job, GpuDevice.Open(DeviceCatalog.Find(name)), threads);
}
