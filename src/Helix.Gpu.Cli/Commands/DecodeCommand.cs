using Helix.Gpu.Analysis;
using Helix.Gpu.Cli.Options;
using Helix.Gpu.Workflows;

namespace Helix.Gpu.Cli.Commands;

internal sealed class DecodeCommand : HelixCommand
{
    private readonly Option<string> label = AnalysisFlags.Label(required: true);
    private readonly InputOptions input = new();
    private readonly OptionSet<DecodeSettings> options = new OptionSet<DecodeSettings>(new())
        .Choice("--method", ["svm", "centroid", "multiscale"],
            "A linear SVM, the nearest centroid in the embedding, or kernels at many harmonics with tests of timing. [default: svm]",
            (settings, index) => settings with { Method = (DecodeMethod)index })
        .Top((settings, count) => settings with { Top = count })
        .Harmonics((settings, harmonics) => settings with { Harmonics = harmonics })
        .Folds((settings, count) => settings with { Folds = count })
        .Permutations((settings, count) => settings with { Permutations = count })
        .Epochs((settings, epochs) => settings with { Epochs = epochs })
        .Dimensions((settings, count) => settings with { Dimensions = count })
        .Blocks((settings, handling) => settings with { Blocks = handling })
        .Seed()
        .Compute();

    public DecodeCommand()
        : base(
            "decode",
            "Predict a label from the fingerprints, beside chance and beside spike counts alone.",
            "helix decode data-samples/three-conditions.h5 --label condition",
            "helix decode data-samples/three-conditions.h5 --label condition --method multiscale",
            "helix decode session.nwb --label side --permutations 200 --epoch delay=go_time:-0.5:0 --epoch move=go_time:0:0.5") =>
        Accept([label, .. options.Symbols, .. input.Symbols]);

    protected override void Run(Invocation call)
    {
        var settings = options.Read(call);
        call.Reporter.Answer(input.Run(call, trials => trials.Decode(call[label]!, settings)));
    }
}
