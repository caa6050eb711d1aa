using System.Diagnostics.CodeAnalysis;
using System.Globalization;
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
        string? gpu = GpuFor(options, () => BreakEven.GpuPays(job, workload, Resources.Of(options).Threads, verified), job.Neurons);
        var device = SurrogateBackend.Around(job, OpenDevice(job, options, gpu));
        var mode = Mode(options, gpu);
        if (gpu is null && mode == VerifyMode.Off)
        {
            return device;
        }

        bool mayFallBack = gpu is not null && options.Device == "auto";
        var fallback = mayFallBack ? SurrogateBackend.Around(job, CpuBackend.Create(job, options.SimdBits)) : null;
        return new Supervisor(job, device, fallback, mode, options.OnWarning);
    }

    /// <summary>For a job with surrogates of the trials null, of which it draws this many sets.</summary>
    public static SupervisedDonors OpenDonors(TransformJob job, TransformOptions options, int sets)
    {
        job = job with { Precision = Precision.Single, Kernel = TransformKernel.Auto };
        int threads = Resources.Of(options).Threads;
        var single = options with { Precision = Precision.Single };
        string? gpu = GpuFor(single, () => BreakEven.GpuPays(job, new(sets, 0), threads, false), job.Neurons);
        bool mayFallBack = gpu is not null && options.Device == "auto";
        return new(job, OpenDevice(job, options, gpu), mayFallBack, options with { Verify = Mode(options, gpu) });
    }

    public static SupervisedGram OpenGram(TransformOptions options, int trials, int columns, ThreadTeam team)
    {
        string? gpu = GpuFor(options with { Precision = Precision.Single }, () => BreakEven.GpuPaysForDistances(trials, columns, team.Size));
        var cpu = new CpuGram(SimdKernels<float>.Of(options.SimdBits), team);
        IGramEngine? host = options.Device == "reference" ? new ReferenceGram() : gpu is null || options.Device == "auto" ? cpu : null;
        return new(gpu is null ? [] : [OpenGpuGram(gpu)], host, Mode(options, gpu), options.OnWarning);
    }

    /// <summary>The ILGPU device to use, or null for none. ILGPU is not loaded unless there is one to be had.</summary>
    public static string? GpuFor(TransformOptions options, Func<bool> gpuPays, int neurons = 0) => $"{options.Device}".Split(':') switch
    {
        ["cpu" or "reference"] => null,
        ["auto"] => Allocation.Current.MayUseGpu && gpuPays() ? AutoGpu(options, neurons) : null,
        ["cuda" or "opencl"] => GpuChoice.OfKind(options, neurons),
        ["emulator"] => options.Device,
        [("cuda" or "opencl") and var kind, var text] when int.TryParse(text, NumberStyles.None, null, out int index) => $"{kind}:{index}",
        _ => throw new HelixInputException($"'{options.Device}' is not a device; use auto, cpu, cuda[:I], opencl[:I], emulator or reference."),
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

    private static IBackend OpenDevice(TransformJob job, TransformOptions options, string? gpu)
    {
        if (gpu is not null)
        {
            return OpenGpu(job, gpu);
        }

        return options.Device == "reference" ? new ReferenceBackend(job) : CpuBackend.Create(job, options.SimdBits);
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
    private static IBackend OpenGpu(TransformJob job, string name) => GpuBackend.Create(job, GpuDevice.Open(DeviceCatalog.Find(name)));
}
