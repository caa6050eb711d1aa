using Helix.Gpu.Analysis;
using Helix.Gpu.Cli.Options;
using Helix.Gpu.Cli.Runs;
using Helix.Gpu.Cli.Terminal;
using Helix.Gpu.Messages;

namespace Helix.Gpu.Cli.Commands;

internal sealed class DecodeCommand : HelixCommand
{
    private static readonly Choices<DecodeMethod> Methods = new("svm", "centroid");

    private readonly LabelOptions shared = new(required: true);
    private readonly Option<string> method = Define.Value("--method", Methods.Placeholder, "A linear SVM, or the nearest centroid in the embedding. [default: svm]");
    private readonly DecodeOptionSet decoding = new();
    private readonly Option<string> dimensions = Define.Dimensions();

    public DecodeCommand()
        : base(
            "decode",
            "Predict a label from the fingerprints, beside chance and beside spike counts alone.",
            "helix decode data-samples/three-conditions.h5 --label condition",
            "helix decode session.nwb --label side --permutations 200 --epoch delay=go_time:-0.5:0 --epoch move=go_time:0:0.5") =>
        Accept([method, .. decoding.Symbols, dimensions, .. shared.Symbols]);

    protected override void Run(Invocation call)
    {
        var options = decoding.Read(call, shared.Compute) with
        {
            Method = call.Get(method, Methods.Read) ?? DecodeMethod.Svm,
            Dimensions = call.GetDimensions(dimensions),
        };
        call.Refuse(options.Method == DecodeMethod.Svm ? [dimensions] : [decoding.Top], $"the method is {Methods.NameOf(options.Method)}");
        var windows = decoding.ReadEpochs(call);
        JsonObject summary;
        List<string> lines;
        using (var input = shared.Open(call))
        {
            call.Refuse(input.HasSpikes ? [] : [decoding.Epochs], $"{input.Path} holds fingerprints already");
            var result = DecodeResult.Of(call, shared, input, options);
            summary = result.AddTo(input.Summary());
            string[][] confusion = [["true \\ predicted", .. result.Labels.Names], .. result.Timing.Confusion.Select(string[] (row, label) => [result.Labels.Names[label], .. row.Select(count => $"{count}")])];
            lines = [$"{Wording.Count(input.Trials.Count, input.Trials.RowNoun)}: {result.Describe()}.", .. input.HasSpikes ? [] : (string[])["Give the spikes to see the baseline from spike counts alone."], "", .. TextTable.Lines(confusion)];
            lines.AddRange([.. result.ByTime.Length > 0 ? (string[])[""] : [], .. result.ByTime.Select(entry => $"The window from {entry.TimeInTrial} s: {entry.Result.Describe()}.")]);
        }

        var byEpoch = new JsonArray();
        foreach (var epoch in windows)
        {
            using var input = shared.Open(call, epoch.Apply(shared.Input.Read(call)));
            var result = DecodeResult.Of(call, shared, input, options);
            byEpoch.Add((JsonNode)result.AddTo(new() { ["name"] = epoch.Name, ["trials"] = input.Trials.Count, ["labels"] = Json.Array(result.Labels.Names) }));
            lines.AddRange([.. byEpoch.Count == 1 ? (string[])[""] : [], $"Epoch {epoch.Name}: {result.Describe()}."]);
        }

        (summary["method"], summary["epochs"]) = (Methods.NameOf(options.Method), byEpoch);
        call.Reporter.Answer(summary, [.. lines]);
    }
}
