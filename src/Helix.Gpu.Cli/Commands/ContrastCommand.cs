using Helix.Gpu.Cli.Options;
using Helix.Gpu.Workflows;

namespace Helix.Gpu.Cli.Commands;

internal sealed class ContrastCommand : HelixCommand
{
    private readonly Option<string> label = AnalysisFlags.Label(required: true);
    private readonly InputOptions input = new();
    private readonly OptionSet<ContrastSettings> options = new OptionSet<ContrastSettings>(new())
        .Output("The file to write, with /differs and its p-values.")
        .Alpha((settings, level) => settings with { Alpha = level })
        .Blocks((settings, handling) => settings with { Blocks = handling })
        .Seed()
        .Compute();

    public ContrastCommand()
        : base("contrast", "Find the helices that differ between labels.", "helix contrast data-samples/three-conditions.h5 --label condition -o contrast.h5") =>
        Accept([label, .. options.Symbols, .. input.Symbols]);

    protected override void Run(Invocation call)
    {
        var settings = options.Read(call);
        call.Reporter.Summarise(input.Run(call, trials => trials.Contrast(call[label]!, settings)));
    }
}
