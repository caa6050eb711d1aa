using Helix.Gpu.Cli.Options;
using Helix.Gpu.Workflows;

namespace Helix.Gpu.Cli.Commands;

internal sealed class AnalyzeCommand : HelixCommand
{
    private readonly Option<string> label = AnalysisFlags.Label(required: false);
    private readonly InputOptions input = new();
    private readonly OptionSet<AnalyzeSettings> options = new OptionSet<AnalyzeSettings>(new())
        .Output("The folder for report.html, results.h5 and figures/.", "DIR")
        .Value(AnalysisFlags.Paths(), (settings, word) => settings with { Paths = word.Text })
        .Number("--duration", "SECONDS", "Also look for sequences that last roughly this long.",
            (settings, seconds) => settings with { Duration = seconds })
        .Top((settings, count) => settings with { Top = count })
        .Harmonics((settings, harmonics) => settings with { Harmonics = harmonics })
        .Folds((settings, count) => settings with { Folds = count })
        .Permutations((settings, count) => settings with { Permutations = count })
        .Epochs((settings, epochs) => settings with { Epochs = epochs })
        .Null((settings, model) => settings with { Null = model })
        .Surrogates((settings, count) => settings with { Surrogates = count })
        .Jitter((settings, seconds) => settings with { JitterSeconds = seconds })
        .Analytic(settings => settings with { Analytic = true })
        .Alpha((settings, level) => settings with { Alpha = level })
        .Dimensions((settings, count) => settings with { Dimensions = count })
        .Clusters((settings, count) => settings with { Clusters = count })
        .Blocks((settings, handling) => settings with { Blocks = handling })
        .Seed()
        .Compute();

    public AnalyzeCommand()
        : base(
            "analyze",
            "Run every analysis that applies, and write a page of figures.",
            "helix analyze data-samples/three-conditions.h5 --label condition -o report",
            "helix analyze session.nwb --label side --align go_time --window -0.5:1 --sliding 0.2:0.05 -o report",
            "helix analyze sorted/kilosort4 --sliding 0.5:0.25 -o report",
            "helix analyze sorted/kilosort4 --duration 0.5 -o report") =>
        Accept([label, .. options.Symbols, .. input.Symbols]);

    protected override void Run(Invocation call)
    {
        var settings = options.Read(call);
        call.Reporter.Summarise(input.Run(call, trials => trials.Analyze(call[label], settings)));
    }
}
