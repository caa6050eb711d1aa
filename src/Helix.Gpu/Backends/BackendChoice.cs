using System.Globalization;
using Helix.Gpu.Backends.Cpu;
using Helix.Gpu.Backends.Gpu;
using Helix.Gpu.Backends.Reference;
using Helix.Gpu.Orchestration;

namespace Helix.Gpu.Backends;

/// <summary>Turns a device name into a back end, with the verification and fallback that go with it.</summary>
internal static class BackendChoice
{
    public static IBackend Open(TransformJob job, TransformOptions options, Workload workload)
    {
        bool verified = options.Verify != VerifyMode.Off;
        string? gpu = GpuFor(options, () => BreakEven.GpuPays(job, workload, Resources.Of(options).Threads, verified));
        var device = gpu is not null ? OpenGpu(job, gpu) : options.Device == "reference" ? new ReferenceBackend(job) : CpuBackend.Create(job, options.SimdBits);
        var mode = options.Verify != VerifyMode.Auto ? options.Verify : gpu is null ? VerifyMode.Off : VerifyMode.Sample;
        var fallback = gpu is not null && options.Device == "auto" ? CpuBackend.Create(job, options.SimdBits) : null;
        return gpu is null && mode == VerifyMode.Off ? device : new Supervisor(job, device, fallback, mode, options.OnWarning);
    }

    /// <summary>The ILGPU device to use, or null for none. ILGPU is not loaded unless there is one to be had.</summary>
    public static string? GpuFor(TransformOptions options, Func<bool> gpuPays) => $"{options.Device}".Split(':') switch
    {
        ["cpu" or "reference"] => null,
        ["auto"] => gpuPays() && (Drivers.CudaProblem() is null || Drivers.HasOpenClGpu()) ? BestGpu(options.Precision) : null,
        ["emulator" or "cuda" or "opencl"] => options.Device,
        [("cuda" or "opencl") and var kind, var text] when int.TryParse(text, NumberStyles.None, null, out int index) => $"{kind}:{index}",
        _ => throw new HelixInputException($"'{options.Device}' is not a device; use auto, cpu, cuda[:I], opencl[:I], emulator or reference."),
    };

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static string? BestGpu(Precision precision) => DeviceCatalog.BestGpu(DeviceCatalog.All, precision)?.Name;

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static IBackend OpenGpu(TransformJob job, string name) => GpuBackend.Create(job, GpuDevice.Open(DeviceCatalog.Find(name)));
}
