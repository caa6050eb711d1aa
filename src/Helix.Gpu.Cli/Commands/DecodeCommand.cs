namespace Helix.Gpu.Cli.Commands;

internal sealed class DecodeCommand : HelixCommand
{
    private static readonly Choices<DecodeMethod> Methods = new("svm", "centroid");

    private readonly LabelOptions shared = new(required: true);
    private readonly Option<string> method = Define.Value("--method", Methods.Placeholder, "A linear SVM, or the nearest centroid in the embedding. [default: svm]");
    private readonly Option<string> top = Define.Value("--top", "K", "The SVM takes the K best helices of each training fold. [default: 10, or all of --helices]");
    private readonly Option<string> folds = Define.Value("--folds", "N", "Folds of the cross-validation. [default: 10]");
    private readonly Option<string> permutations = Define.Value("--permutations", "N", "Repeat with shuffled labels, for a p-value. [default: 0]");
    private readonly Option<string> dimensions = Define.Dimensions();
    private readonly Option<string[]> epochs = Epoch.Option();

    public DecodeCommand()
        : base(
            "decode",
            "Predict a label from the fingerprints, beside chance and beside spike counts alone.",
            "helix decode data-samples/three-conditions.h5 --label condition",
            "helix decode session.nwb --label side --permutations 200 --epoch delay=go_time:-0.5:0 --epoch move=go_time:0:0.5") =>
        Accept([method, top, folds, permutations, dimensions, epochs, .. shared.Symbols]);

    protected override void Run(Invocation call)
    {
        var options = new DecodeOptions
        {
            Method = call.Get(method, Methods.Read) ?? DecodeMethod.Svm,
            Top = call.Get(top, Values.Integer(1, Limits.Neurons)) ?? (shared.Compute.Read(call, Limits.Neurons).Helices is null ? 10 : null),
            Folds = call.Get(folds, Values.Integer(2, 10_000)) ?? 10,
            Permutations = call.Get(permutations, Values.Integer(0, 1_000_000)) ?? 0,
            Dimensions = call.Get(dimensions, Values.Integer(1, 100)) ?? 3,
        };
        call.Refuse(options.Method == DecodeMethod.Svm ? [dimensions] : [top], $"the method is {Methods.NameOf(options.Method)}");
        var windows = Array.ConvertAll(call[epochs], Epoch.Parse);
        JsonObject summary;
        List<string> lines;
        using (var input = shared.Open(call))
        {
            call.Refuse(input.HasSpikes ? [] : [epochs], $"{input.Path} holds fingerprints already");
            var result = DecodeResult.Of(call, shared, input, options);
            summary = result.AddTo(input.Summary());
            string[][] confusion = [["true \\ predicted", .. result.Labels.Names], .. result.Timing.Confusion.Select(string[] (row, label) => [result.Labels.Names[label], .. row.Select(count => $"{count}")])];
            lines = [$"{Wording.Count(input.Trials.Count, "trial")}: {result.Describe()}.", .. input.HasSpikes ? [] : (string[])["Give the spikes to see the baseline from spike counts alone."], "", .. TextTable.Lines(confusion)];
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
