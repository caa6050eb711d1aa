using Helix.Gpu.Cli.Options;
using Helix.Gpu.Workflows;

namespace Helix.Gpu.Cli.Commands;

internal sealed class PathsCommand : HelixCommand
{
    private readonly Option<string> label = AnalysisFlags.Label(required: true);
    private readonly Option<string> paths = AnalysisFlags.Paths(required: true);
    private readonly InputOptions input = new();
    private readonly OptionSet<PathsSettings> options = new OptionSet<PathsSettings>(new())
        .Dimensions((settings, count) => settings with { Dimensions = count })
        .Seed()
        .Compute();

    public PathsCommand()
        : base(
            "paths",
            "Test whether trials that cluster with another label also moved like it.",
            "helix paths session.nwb --label target --paths hand_position",
            "helix paths fingerprints.h5 --label side --paths paths.csv") =>
        Accept([label, paths, .. options.Symbols, .. input.Symbols]);

    protected override void Run(Invocation call)
    {
        var settings = options.Read(call);
        call.Reporter.Answer(input.Run(call, trials => trials.Paths(call[label]!, call[paths]!, settings)));
    }
}
