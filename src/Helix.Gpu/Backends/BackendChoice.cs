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
        string? gpu = GpuFor(options, () => BreakEven.GpuPays(job, workload, Resources.Of(options).Threads, verified));
        var device = gpu is not null ? OpenGpu(job, gpu) : options.Device == "reference" ? new ReferenceBackend(job) : CpuBackend.Create(job, options.SimdBits);
        var fallback = gpu is not null && options.Device == "auto" ? SurrogateBackend.Around(job, CpuBackend.Create(job, options.SimdBits)) : null;
        device = SurrogateBackend.Around(job, device);
        return gpu is null && Mode(options, gpu) == VerifyMode.Off ? device : new Supervisor(job, device, fallback, Mode(options, gpu), options.OnWarning);
    }

    public static SupervisedGram OpenGram(TransformOptions options, int trials, int columns, ThreadTeam team)
    {
        string? gpu = GpuFor(options with { Precision = Precision.Single }, () => BreakEven.GpuPaysForDistances(trials, columns, team.Size));
        var cpu = new CpuGram(SimdKernels<float>.Of(options.SimdBits), team);
        var device = gpu is not null ? OpenGpuGram(gpu) : options.Device == "reference" ? new ReferenceGram() : cpu;
        return new(device, gpu is not null && options.Device == "auto" ? cpu : null, Mode(options, gpu), options.OnWarning);
    }

    /// <summary>The ILGPU device to use, or null for none. ILGPU is not loaded unless there is one to be had.</summary>
    public static string? GpuFor(TransformOptions options, Func<bool> gpuPays) => $"{options.Device}".Split(':') switch
    {
        ["cpu" or "reference"] => null,
        ["auto"] => Allocation.Current.MayUseGpu && gpuPays() && (Drivers.CudaProblem() is null || Drivers.HasOpenClGpu()) ? BestGpu(options) : null,
        ["cuda" or "opencl"] when options.GpuTurn > 0 => OfKind(options),
        ["emulator" or "cuda" or "opencl"] => options.Device,
        [("cuda" or "opencl") and var kind, var text] when int.TryParse(text, NumberStyles.None, null, out int index) => $"{kind}:{index}",
        _ => throw new HelixInputException($"'{options.Device}' is not a device; use auto, cpu, cuda[:I], opencl[:I], emulator or reference."),
    };

    private static VerifyMode Mode(TransformOptions options, string? gpu) =>
        options.Verify != VerifyMode.Auto ? options.Verify : gpu is null ? VerifyMode.Off : VerifyMode.Sample;

    [MethodImpl(MethodImplOptions.NoInlining)]
    [SuppressMessage("Performance", "CA1859", Justification = "Naming the type in the signature would load ILGPU.")]
    private static IGramEngine OpenGpuGram(string name) => new GpuGram(GpuDevice.Open(DeviceCatalog.Find(name)));

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static string? BestGpu(TransformOptions options) =>
        DeviceCatalog.BestGpu(DeviceCatalog.All, options.Precision) is { } best ? DeviceCatalog.InTurn(DeviceCatalog.All, best, options.GpuTurn).Name : null;

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static string OfKind(TransformOptions options) => DeviceCatalog.InTurn(DeviceCatalog.All, DeviceCatalog.Find(options.Device), options.GpuTurn).Name;

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static IBackend OpenGpu(TransformJob job, string name) => GpuBackend.Create(job, GpuDevice.Open(DeviceCatalog.Find(name)));
}
