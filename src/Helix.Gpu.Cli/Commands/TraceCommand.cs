using Helix.Gpu.Cli.Options;
using Helix.Gpu.Workflows;

namespace Helix.Gpu.Cli.Commands;

internal sealed class TraceCommand : HelixCommand
{
    private static readonly TraceSettings Defaults = new();
    private readonly InputOptions input = new();
    private readonly OptionSet<TraceSettings> options = new OptionSet<TraceSettings>(Defaults)
        .Output("The CSV file to write.")
        .Number("--tolerance", "SHARE", $"How far from the helix a spike may lie, as a share of the window. [default: {Defaults.Tolerance}]",
            (settings, share) => settings with { Tolerance = share })
        .Compute();

    public TraceCommand()
        : base("trace", "List the spikes that make the chosen --helices.", "helix trace data-samples/three-conditions.h5 --helices 2,8 -o spikes.csv") =>
        Accept([.. input.Symbols, .. options.Symbols]);

    protected override void Run(Invocation call)
    {
        var settings = options.Read(call);
        call.Reporter.Summarise(input.Run(call, trials => trials.Trace(settings)));
    }
}
