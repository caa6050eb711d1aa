using System.Runtime.InteropServices;
using Helix.Gpu.Backends;
using Helix.Gpu.Backends.Gpu;
using Helix.Gpu.Cli.Options;
using Helix.Gpu.Cli.Terminal;
using Helix.Gpu.Verification;

namespace Helix.Gpu.Cli.Commands;

internal sealed class VerifyCommand : HelixCommand
{
    private readonly Option<string> device = Define.Value("--device", "DEVICE", "The device to check. [default: the GPU that auto would take, else the CPU]");
    private readonly Option<bool> quick = Define.Flag("--quick", "Small sizes only, as the emulator and the reference always take.");

    public VerifyCommand()
        : base("verify", "Check every kernel on a device against the reference, and time it beside the CPU.", "helix verify --device cuda", "helix verify --device opencl:1 --quick") =>
        Accept(device, quick);

    protected override void Run(Invocation call)
    {
        string asked = call[device] ?? "auto";
        var gpu = BackendChoice.GpuFor(new() { Device = asked }, () => true) is { } name ? DeviceCatalog.Find(name) : null;
        string chosen = gpu?.Name ?? (asked == "auto" ? "cpu" : asked);
        var suite = new Conformance(new() { Device = chosen }, call[quick] || chosen is "emulator" or "reference", call.Cancellation);
        Func<ConformanceResult>[] cases = [.. suite.Cases(Precision.Single), .. gpu?.HasFloat64 == false ? [] : suite.Cases(Precision.Double)];
        var results = new List<ConformanceResult>();
        using (var stage = call.Reporter.Begin("Verifying"))
        {
            foreach (var run in cases)
            {
                results.Add(run());
                stage.Report((double)results.Count / cases.Length);
            }
        }

        int failed = results.Count(result => result.Failure is not null);
        string[] lines =
        [
            $"helix {Invocation.Version} on {chosen} {gpu?.Model}; {RuntimeInformation.OSDescription}, {RuntimeInformation.FrameworkDescription}, {Environment.ProcessorCount} cores",
            "",
            .. TextTable.Lines([["kernel", "precision", "size", "error", "M/s", "CPU M/s", "result"], .. results.Select(Cells)]),
            "",
            $"{results.Count - failed} of {results.Count} passed.{(gpu?.HasFloat64 == false ? " The device has no float64, so double precision was left out." : "")}",
        ];
        call.Reporter.Answer(new() { ["device"] = chosen, ["passed"] = failed == 0, ["cases"] = new JsonArray([.. results.Select(Describe)]) }, lines);
        if (failed > 0)
        {
            throw new HelixDeviceException($"{chosen} failed {failed} of {results.Count} cases. Do not use it, and please report the table.");
        }
    }

    private static string[] Cells(ConformanceResult result) =>
    [
        result.Kernel, Choices.Precisions.NameOf(result.Precision), result.Size, $"{result.Error:0.0e0}",
        $"{result.Work / result.Seconds / 1e6:0.##}", $"{result.Work / result.CpuSeconds / 1e6:0.##}", result.Failure is null ? "ok" : $"FAILED: {result.Failure}",
    ];

    private static JsonNode Describe(ConformanceResult result) => new JsonObject
    {
        ["kernel"] = result.Kernel,
        ["precision"] = Choices.Precisions.NameOf(result.Precision),
        ["size"] = result.Size,
        ["error"] = result.Error,
        ["seconds"] = result.Seconds,
        ["cpu_seconds"] = result.CpuSeconds,
        ["failure"] = result.Failure,
    };
}
