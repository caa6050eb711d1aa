using System.Runtime.InteropServices;
using Helix.Gpu.Messages;
using ILGPU.Backends.OpenCL;
using ILGPU.Backends.PTX;
using ILGPU.Runtime;
using ILGPU.Runtime.CPU;
using ILGPU.Runtime.Cuda;
using ILGPU.Runtime.OpenCL;

namespace Helix.Gpu.Backends.Gpu;

/// <summary>A device, or a back end that has none.</summary>
/// <param name="Name">As <see cref="TransformOptions.Device"/> takes it.</param>
/// <param name="Model">What the driver calls it.</param>
/// <param name="MemoryBytes">All of its memory.</param>
/// <param name="HasFloat64">Whether double precision runs on it.</param>
/// <param name="IsGpu">False for the emulator, and for an OpenCL device that is a CPU.</param>
/// <param name="Problem">Why it cannot be used; null if it can.</param>
internal sealed record DeviceInfo(string Name, string Model, long MemoryBytes, bool HasFloat64, bool IsGpu, string? Problem = null);

/// <summary>The devices that ILGPU can see.</summary>
internal static class DeviceCatalog
{
    private static readonly Lazy<Dictionary<DeviceInfo, Device?>> Cuda = new(FindCuda);
    private static readonly Lazy<Dictionary<DeviceInfo, Device?>> OpenCl = new(FindOpenCl);
    private static readonly DeviceInfo Emulator = new("emulator", "ILGPU's CPU accelerator", ByteSize.GiB, HasFloat64: true, IsGpu: false);

    static DeviceCatalog()
    {
        try
        {
            NativeLibrary.SetDllImportResolver(typeof(Device).Assembly, (name, _, _) => name switch
            {
                "cuda" => Drivers.Cuda(),
                "OpenCL" => Drivers.OpenCl(),
                _ => 0,
            });
        }
        catch (InvalidOperationException)
        {
            // The application uses ILGPU too, and has its own resolver.
        }
    }

    public static IEnumerable<DeviceInfo> All => [.. Cuda.Value.Keys, .. OpenCl.Value.Keys, Emulator];

    /// <summary>The GPU for auto: the first CUDA one, else the OpenCL one with most memory.</summary>
    public static DeviceInfo? BestGpu(IEnumerable<DeviceInfo> devices, Precision precision) => devices
        .Where(device => device is { IsGpu: true, Problem: null } && (device.HasFloat64 || precision == Precision.Single))
        .OrderByDescending(device => device.Name.StartsWith("cuda", StringComparison.Ordinal) ? long.MaxValue : device.MemoryBytes)
        .FirstOrDefault();

    /// <summary>Goes round the devices of one back end and model.</summary>
    public static DeviceInfo InTurn(IEnumerable<DeviceInfo> devices, DeviceInfo first, int turn)
    {
        bool IsAlike(DeviceInfo device) => KindOf(device.Name) == KindOf(first.Name) && device.Model == first.Model;
        DeviceInfo[] alike = [.. devices.Where(device => IsAlike(device) && device.Problem is null)];
        return alike[turn % alike.Length];
    }

    /// <summary>Never empty: a kind without devices has one entry, which says why.</summary>
    public static DeviceInfo[] OfKind(string kind) => kind == Emulator.Name ? [Emulator] : [.. (kind == "cuda" ? Cuda : OpenCl).Value.Keys];

    /// <summary>A bare cuda or opencl means its first usable GPU, or failing that its first usable device.</summary>
    public static DeviceInfo Find(string name)
    {
        string kind = KindOf(name);
        var ofKind = OfKind(kind);
        var found = ofKind
            .Where(device => name == kind || device.Name == name || device.Name == kind)
            .OrderBy(device => (device.Problem is not null, !device.IsGpu))
            .FirstOrDefault();
        if (found is { Problem: null })
        {
            return found;
        }

        string problem = found?.Problem ?? $"there is only {string.Join(", ", ofKind.Select(device => device.Name))}";
        throw new HelixDeviceException(
            $"Device {name} cannot be used: {problem}. See helix devices, or use {OptionName.Device.SetTo("cpu", "\"cpu\"")}.");
    }

    // The emulator runs each thread of a group on a thread of the host, so its groups are small.
    public static Device Describe(DeviceInfo info) => info.Name == Emulator.Name
        ? new CPUDevice(numThreadsPerWarp: 2, numWarpsPerMultiprocessor: 2, numMultiprocessors: 1)
        : (info.Name.StartsWith("cuda", StringComparison.Ordinal) ? Cuda : OpenCl).Value[info]!;

    /// <summary>The driver and its version; null for the emulator.</summary>
    public static string? DriverOf(DeviceInfo info) => Describe(info) switch
    {
        CudaDevice cuda => $"driver for CUDA {cuda.DriverVersion.Major}.{cuda.DriverVersion.Minor}",
        CLDevice openCl => $"driver {CLAPI.CurrentAPI.GetDeviceInfo(openCl.DeviceId, CLDeviceInfoType.CL_DRIVER_VERSION).Trim()}",
        _ => null,
    };

    private static string KindOf(string name) => name.Split(':')[0];

    private static Dictionary<DeviceInfo, Device?> FindCuda()
    {
        string? problem = Drivers.CudaState().Problem;
        IReadOnlyList<Device> devices = problem is null ? CudaDevice.GetDevices(_ => true) : [];
        return Listed("cuda", devices, problem ?? "ILGPU cannot use this NVIDIA driver", device =>
            ((CudaDevice)device).InstructionSet is { } set && PTXCodeGenerator.SupportedInstructionSets.Contains(set)
                ? (true, true, null)
                : (true, true, "ILGPU has no PTX version for this GPU and driver; update the driver"));
    }

    private static Dictionary<DeviceInfo, Device?> FindOpenCl()
    {
        bool installed = Drivers.OpenCl() != 0;
        string problem = installed ? "no OpenCL driver offers a device" : "no OpenCL driver is installed (libOpenCL was not found)";
        return Listed("opencl", installed ? CLDevice.GetDevices(_ => true) : [], problem, found =>
        {
            var device = (CLDevice)found;
            bool usable = device.CLStdVersion >= CLBackend.MinimumVersion && device.Capabilities.GenericAddressSpace;
            var type = device.DeviceType;
            bool isGpu = type.HasFlag(CLDeviceType.CL_DEVICE_TYPE_GPU) && !type.HasFlag(CLDeviceType.CL_DEVICE_TYPE_CPU);
            string? tooOld = usable
                ? null
                : $"its OpenCL is too old: ILGPU needs OpenCL C 2.0 with the generic address space, and it has {device.CVersion}";
            return (device.Capabilities.Float64, isGpu, tooOld);
        });
    }

    private static Dictionary<DeviceInfo, Device?> Listed(
        string kind, IReadOnlyList<Device> devices, string whyNone, Func<Device, (bool HasFloat64, bool IsGpu, string? Problem)> judge)
    {
        var listed = new Dictionary<DeviceInfo, Device?>();
        foreach (var device in devices)
        {
            var (hasFloat64, isGpu, problem) = judge(device);
            listed[new($"{kind}:{listed.Count}", device.Name.Trim(), device.MemorySize, hasFloat64, isGpu, problem)] = device;
        }

        return listed.Count > 0 ? listed : new() { [new(kind, "", 0, false, false, whyNone)] = null };
    }
}
