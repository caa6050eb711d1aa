using Helix.Gpu.Backends.Cpu;
using Helix.Gpu.Backends.Reference;

namespace Helix.Gpu.Backends;

/// <summary>Turns a device name into a back end.</summary>
internal static class BackendChoice
{
    public static IBackend Open(TransformJob job, TransformOptions options) => options.Device switch
    {
        "auto" or "cpu" => CpuBackend.Create(job, options.SimdBits),
        "reference" => new ReferenceBackend(job),
        _ => throw new HelixInputException($"'{options.Device}' is not a device; use auto, cpu or reference."),
    };
}
