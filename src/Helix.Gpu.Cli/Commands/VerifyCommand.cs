using Helix.Gpu.Cli.Options;
using Helix.Gpu.Workflows;

namespace Helix.Gpu.Cli.Commands;

internal sealed class VerifyCommand : HelixCommand
{
    private readonly OptionSet<VerifySettings> options = new OptionSet<VerifySettings>(new())
        .Value("--device", "DEVICE", "The device to check, or several in turn. [default: the GPU that auto would take, else the CPU]",
            (settings, word) => settings with { Device = word.Text })
        .Flag("--quick", "Small sizes only, as the emulator and the reference always take.", settings => settings with { Quick = true });

    public VerifyCommand()
        : base(
            "verify",
            "Check every kernel on a device against the reference, and time it beside the CPU.",
            "helix verify --device cuda",
            "helix verify --device opencl:1 --quick") =>
        Accept([.. options.Symbols]);

    protected override void Run(Invocation call)
    {
        var result = Devices.Verify(options.Read(call));
        call.Reporter.Answer(result);
        if (!result.Passed)
        {
            VerifyCase[] failed = [.. result.Cases.Where(each => each.Failure is not null)];
            string[] devices = [.. failed.Select(each => each.Device).Distinct()];
            int tried = result.Cases.Count(each => devices.Contains(each.Device));
            string advice = $"Do not use {(devices.Length == 1 ? "it" : "them")}, and please report the table.";
            throw new CommandException($"{string.Join(", ", devices)} failed {failed.Length} of {tried} cases. {advice}")
            {
                Status = HelixApp.DeviceFailure,
            };
        }
    }
}
