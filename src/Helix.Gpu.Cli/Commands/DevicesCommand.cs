using Helix.Gpu.Workflows;

namespace Helix.Gpu.Cli.Commands;

internal sealed class DevicesCommand : HelixCommand
{
    public DevicesCommand()
        : base("devices", "List the devices, and say why any cannot be used.", "helix devices") => Accept();

    protected override void Run(Invocation call) => call.Reporter.Answer(Devices.List());
}
