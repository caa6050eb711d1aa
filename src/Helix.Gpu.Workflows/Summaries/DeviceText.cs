using System.Runtime.InteropServices;
using Helix.Gpu.Messages;
using Helix.Gpu.Workflows.Settings;

namespace Helix.Gpu.Workflows.Summaries;

/// <summary>The tables of devices and of their checks.</summary>
internal static class DeviceText
{
    public static List<string> Of(DeviceList list) => [.. AlignedTable.Lines([["device", "memory", "float64", "what"], .. list.Devices.Select(Cells)])];

    public static List<string> Of(VerifyResult result)
    {
        string machine = $"{RuntimeInformation.OSDescription}, {RuntimeInformation.FrameworkDescription}, {Environment.ProcessorCount} cores";
        string[] header = ["device", "kernel", "precision", "size", "error", "M/s", "CPU M/s", "result"];
        int passed = result.Cases.Count(each => each.Failure is null);
        bool isOneDevice = result.Cases.DistinctBy(each => each.Device).Count() == 1;
        string[][] rows = [header, .. result.Cases.Select(Cells)];
        string lacking = isOneDevice ? "The device has" : "A device has";
        string leftOut = result.HasFloat64 ? "" : $" {lacking} no float64, so double precision was left out.";
        return
        [
            $"helix {FrontEnd.Version} on {result.Device} {result.Model}; {machine}",
            "",
            .. AlignedTable.Lines([.. rows.Select(row => isOneDevice ? row[1..] : row)]),
            "",
            $"{passed} of {result.Cases.Count} passed.{leftOut}",
        ];
    }

    private static string[] Cells(DeviceDescription device)
    {
        if (device.MemoryBytes == 0)
        {
            return [device.Name, "", "", $"not available: {device.Problem}"];
        }

        string what = device.Problem is null ? device.Model : $"{device.Model}; not usable: {device.Problem}";
        return [device.Name, ByteSize.Format(device.MemoryBytes), device.HasFloat64 ? "yes" : "no", what];
    }

    private static string[] Cells(VerifyCase result) =>
    [
        result.Device,
        result.Kernel,
        OptionText.Of(result.Precision),
        result.Size,
        $"{result.Error:0.0e0}",
        $"{result.Work / result.Seconds / 1e6:0.##}",
        $"{result.Work / result.CpuSeconds / 1e6:0.##}",
        result.Failure is null ? "ok" : $"FAILED: {result.Failure}",
    ];
}
