using Helix.Gpu.Messages;

namespace Helix.Gpu.Backends.Gpu;

/// <summary>Finds the GPUs that a device name stands for. Calling it loads ILGPU.</summary>
internal static class GpuChoice
{
    // A GPU with less than this free counts as full. The second is generous for one trial in double precision.
    private const long LeastBytes = 256 * ByteSize.MiB, BytesPerNeuron = 256;

    /// <summary>For auto. Null if there is no GPU that can do the job.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public static string? Best(TransformOptions options, int neurons)
    {
        DeviceInfo[] devices = [.. DeviceCatalog.All];
        var best = DeviceCatalog.BestGpu(devices, options.Precision);
        return best is null ? null : WithRoom(devices, best, options, neurons);
    }

    /// <summary>For a bare cuda or opencl.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public static string OfKind(TransformOptions options, int neurons) =>
        WithRoom(DeviceCatalog.OfKind(options.Device), DeviceCatalog.Find(options.Device), options, neurons);

    /// <summary>Every usable GPU of a kind, or failing that every usable device.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public static string[] All(string kind, Action<string>? warn)
    {
        bool isGpu = DeviceCatalog.Find(kind).IsGpu;
        DeviceInfo[] devices = [.. DeviceCatalog.OfKind(kind).Where(device => device.IsGpu == isGpu)];
        foreach (var device in devices.Where(device => device.Problem is not null))
        {
            warn?.Invoke($"{device.Name} is left out: {device.Problem}.");
        }

        return [.. devices.Where(device => device.Problem is null).Select(device => device.Name)];
    }

    /// <summary>Why CUDA's driver, which has started, offers no GPU that can be used; null if it offers one.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public static string? CudaFault()
    {
        var devices = DeviceCatalog.OfKind("cuda");
        return Array.Exists(devices, device => device.Problem is null) ? null : devices[0].Problem;
    }

    /// <summary>The first that has the bytes free, or else the one with most. Those after it are not asked.</summary>
    public static DeviceInfo FirstWithRoom(IReadOnlyList<DeviceInfo> candidates, long bytes, Func<DeviceInfo, long, long> freeBytes)
    {
        var roomiest = candidates[0];
        long most = 0;
        for (int at = 0; candidates.Count > 1 && at < candidates.Count && most < bytes; at++)
        {
            long free = freeBytes(candidates[at], bytes);
            if (free > most)
            {
                (roomiest, most) = (candidates[at], free);
            }
        }

        return roomiest;
    }

    private static string WithRoom(DeviceInfo[] devices, DeviceInfo first, TransformOptions options, int neurons)
    {
        bool CanStandIn(DeviceInfo device) =>
            device.Problem is null && device.IsGpu == first.IsGpu && (device.HasFloat64 || options.Precision == Precision.Single);

        // Like GPUs come first, from this shard's own on, so that shards do not all move to the same one.
        var alike = Enumerable.Range(options.GpuTurn, devices.Length).Select(turn => DeviceCatalog.InTurn(devices, first, turn));
        DeviceInfo[] candidates = [.. alike.Union(devices.Where(CanStandIn))];
        return FirstWithRoom(candidates, Math.Max(LeastBytes, BytesPerNeuron * neurons), GpuDevice.FreeBytes).Name;
    }
}
