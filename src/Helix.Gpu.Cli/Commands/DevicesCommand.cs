using Helix.Gpu.Backends.Gpu;
using Helix.Gpu.Cli.Terminal;
using Helix.Gpu.Kernels.Simd;
using Helix.Gpu.Messages;
using Helix.Gpu.Orchestration;

namespace Helix.Gpu.Cli.Commands;

internal sealed class DevicesCommand : HelixCommand
{
    public DevicesCommand()
        : base("devices", "List the devices, and say why any cannot be used.", "helix devices") => Accept();

    protected override void Run(Invocation call)
    {
        DeviceInfo[] devices =
        [
            new("cpu", $"{Allocation.Cores} cores, {SimdKernels<float>.Of(null).Bits}-bit SIMD", Resources.MachineBytes, HasFloat64: true, IsGpu: false),
            .. DeviceCatalog.All,
            new("reference", "the float64 direct sum", Resources.MachineBytes, HasFloat64: true, IsGpu: false),
        ];
        JsonArray listed =
        [
            .. devices.Select(device => (JsonNode)new JsonObject
            {
                ["name"] = device.Name,
                ["model"] = device.Model,
                ["memory_bytes"] = device.MemoryBytes,
                ["float64"] = device.HasFloat64,
                ["gpu"] = device.IsGpu,
                ["usable"] = device.Problem is null,
                ["problem"] = device.Problem,
            }),
        ];
        var rows = devices.Select(device => device.MemoryBytes == 0
            ? [device.Name, "", "", $"not available: {device.Problem}"]
            : new[] { device.Name, ByteSize.Format(device.MemoryBytes), device.HasFloat64 ? "yes" : "no", device.Model + (device.Problem is null ? "" : $"; not usable: {device.Problem}") });
        call.Reporter.Answer(new() { ["devices"] = listed }, TextTable.Lines([["device", "memory", "float64", "what"], .. rows]));
    }
}
