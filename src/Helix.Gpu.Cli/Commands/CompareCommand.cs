using Helix.Gpu.Cli.Options;
using Helix.Gpu.Workflows;

namespace Helix.Gpu.Cli.Commands;

internal sealed class CompareCommand : HelixCommand
{
    private readonly Option<string> label = AnalysisFlags.Label(required: false);
    private readonly InputOptions input = new();
    private readonly OptionSet<CompareSettings> options = new OptionSet<CompareSettings>(new())
        .Output("The file to write, with /distance, /embedding, /eigenvalues and /cluster.")
        .Dimensions((settings, count) => settings with { Dimensions = count })
        .Clusters((settings, count) => settings with { Clusters = count })
        .Blocks((settings, handling) => settings with { Blocks = handling })
        .Seed()
        .Compute();

    public CompareCommand()
        : base(
            "compare",
            "Measure the distances between trials, embed them and cluster them.",
            "helix compare data-samples/three-conditions.h5 --label condition -o compared.h5",
            "helix compare fingerprints.h5 --clusters 5 -o compared.h5") =>
        Accept([label, .. options.Symbols, .. input.Symbols]);

    protected override void Run(Invocation call)
    {
        var settings = options.Read(call);
        call.Reporter.Summarise(input.Run(call, trials => trials.Compare(call[label], settings)));
    }
}
