using Helix.Gpu.Backends;
using Helix.Gpu.Backends.Gpu;
using Helix.Gpu.Kernels.Simd;
using Helix.Gpu.Orchestration;
using Helix.Gpu.Verification;
using Helix.Gpu.Workflows.Calls;

namespace Helix.Gpu.Workflows;

/// <summary>What Helix can compute on.</summary>
public static class Devices
{
    /// <summary>Every device, and for each kind that cannot be used, why.</summary>
    public static DeviceList List()
    {
        string cpu = $"{Allocation.Cores} cores, {SimdKernels<float>.Of(null).Bits}-bit SIMD";
        DeviceInfo[] devices =
        [
            new("cpu", cpu, Resources.MachineBytes, HasFloat64: true, IsGpu: false),
            .. DeviceCatalog.All,
            new("reference", "the float64 direct sum", Resources.MachineBytes, HasFloat64: true, IsGpu: false),
        ];
        return new() { Devices = Array.ConvertAll(devices, device => new DeviceDescription(device)) };
    }

    /// <summary>Checks every kernel on a device, or on several in turn, against the reference, and times it beside the CPU.</summary>
    /// <param name="settings">Null for the GPU that auto would take, or else the CPU.</param>
    /// <exception cref="HelixDeviceException">The device is missing. One that gives wrong values is reported in the result.</exception>
    public static VerifyResult Verify(VerifySettings? settings = null)
    {
        settings ??= new();
        var call = new Call("verify", settings, earlier: null);
        string[] names = BackendChoice.GpusFor(new() { Device = settings.Device, OnWarning = call.Warn }, gpuPays: () => true);
        var gpus = Array.ConvertAll(names, DeviceCatalog.Find);
        string[] devices = gpus.Length > 0 ? names : [settings.Device == "auto" ? "cpu" : settings.Device];

        var cases = new List<Func<VerifyCase>>();
        foreach (var (at, device) in devices.Index())
        {
            bool small = settings.Quick || device is "emulator" or "reference";
            bool hasFloat64 = gpus.Length == 0 || gpus[at].HasFloat64;
            var suite = new Conformance(new() { Device = device }, small, call.Cancellation);
            foreach (var run in suite.Cases(Precision.Single).Concat(hasFloat64 ? suite.Cases(Precision.Double) : []))
            {
                cases.Add(() => new(device, run()));
            }
        }

        var checkedCases = new List<VerifyCase>();
        using var stage = call.Begin("Verifying");
        foreach (var run in cases)
        {
            checkedCases.Add(run());
            stage.Report((double)checkedCases.Count / cases.Count);
        }

        return new()
        {
            Device = string.Join(", ", devices),
            Model = string.Join("; ", gpus.Select(ModelOf)),
            HasFloat64 = Array.TrueForAll(gpus, gpu => gpu.HasFloat64),
            Cases = checkedCases,
        };
    }

    private static string ModelOf(DeviceInfo gpu) => DeviceCatalog.DriverOf(gpu) is { } driver ? $"{gpu.Model}, {driver}" : gpu.Model;
}
