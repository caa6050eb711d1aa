using Helix.Gpu.Backends.Gpu;

namespace Helix.Gpu.Workflows;

/// <summary>The devices of this machine.</summary>
public sealed record DeviceList : Result
{
    internal DeviceList()
    {
    }

    /// <summary>The CPU first.</summary>
    public IReadOnlyList<DeviceDescription> Devices { get; internal init; } = [];
}

/// <summary>A device, or a kind of device that is missing.</summary>
public sealed record DeviceDescription
{
    private readonly DeviceInfo device;

    internal DeviceDescription(DeviceInfo device) => this.device = device;

    /// <summary>As <see cref="ComputeSettings.Device"/> takes it.</summary>
    public string Name => device.Name;

    /// <summary>What its driver calls it.</summary>
    public string Model => device.Model;

    /// <summary>All of its memory; 0 if it is missing.</summary>
    public long MemoryBytes => device.MemoryBytes;

    /// <summary>Whether double precision runs on it.</summary>
    public bool HasFloat64 => device.HasFloat64;

    /// <summary>False for the emulator, and for an OpenCL device that is a CPU.</summary>
    public bool IsGpu => device.IsGpu;

    /// <summary>Why it cannot be used; null if it can.</summary>
    public string? Problem => device.Problem;
}
