using Helix.Gpu.Analysis;
using Helix.Gpu.Cli.Options;
using Helix.Gpu.Cli.Runs;
using Helix.Gpu.Cli.Terminal;
using Helix.Gpu.IO.Results;
using Helix.Gpu.Messages;

namespace Helix.Gpu.Cli.Commands;

internal sealed class ContrastCommand : HelixCommand
{
    private readonly LabelOptions shared = new(required: true);
    private readonly OutputOptions output = new("The file to write, with /differs.");
    private readonly Option<string> alpha = Define.Alpha();

    public ContrastCommand()
        : base("contrast", "Find the helices that differ between labels.", "helix contrast data-samples/three-conditions.h5 --label condition -o contrast.h5") =>
        Accept([.. output.Symbols, alpha, .. shared.Symbols]);

    protected override void Run(Invocation call)
    {
        using var input = shared.Open(call);
        var (path, labels) = (output.Read(call, input.Files), input.Labels!);
        var (fingerprints, share) = input.WithSignificance(call.GetAlpha(alpha));
        input.ReleaseSpikes();
        if (share is null)
        {
            call.Reporter.Warn("/significant_share is left out: it needs spikes and a harmonic above 0, or a file from helix significance.");
        }

        var contrast = shared.Run(call, "Contrasting", input.Compute, new AnalysisOptions(), ready => Contrast.Of(fingerprints, labels, ready));
        using var writer = input.CreateResult(path, ResultWriter.Contrast, fingerprints);
        writer.Add(contrast, labels, share);
        writer.Commit(input.Provenance().ToJsonString(), call.Cancellation);

        var pairs = contrast.Pairs.Select((pair, at) => (First: labels.Names[pair.First], Second: labels.Names[pair.Second], Helices: contrast.Differing(at, fingerprints))).ToArray();
        var summary = input.Summary();
        summary["pairs"] = new JsonArray([.. pairs.Select(pair => new JsonObject { ["labels"] = Json.Array([pair.First, pair.Second]), ["helices"] = Json.Array(pair.Helices) })]);
        call.Reporter.Summarise(
            summary,
            [$"Wrote {path.Name}. The helices that differ:", .. pairs.Take(30).Select(pair => $"  {pair.First} and {pair.Second}: {Wording.List(pair.Helices, 12)}"), .. pairs.Length > 30 ? (string[])["  …"] : []]);
    }
}
