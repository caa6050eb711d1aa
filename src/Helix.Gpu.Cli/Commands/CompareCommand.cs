using Helix.Gpu.Analysis;
using Helix.Gpu.Cli.Options;
using Helix.Gpu.Cli.Runs;
using Helix.Gpu.Distances;
using Helix.Gpu.IO.Results;
using Helix.Gpu.Messages;
using Helix.Gpu.Orchestration;

namespace Helix.Gpu.Cli.Commands;

internal sealed class CompareCommand : HelixCommand
{
    private readonly LabelOptions shared = new(required: false);
    private readonly OutputOptions output = new("The file to write, with /distance, /embedding, /eigenvalues and /cluster.");
    private readonly Option<string> dimensions = Define.Dimensions();
    private readonly Option<string> clusters = Define.Clusters();

    public CompareCommand()
        : base(
            "compare",
            "Measure the distances between trials, embed them and cluster them.",
            "helix compare data-samples/three-conditions.h5 --label condition -o compared.h5",
            "helix compare fingerprints.h5 --clusters 5 -o compared.h5") =>
        Accept([.. output.Symbols, dimensions, clusters, .. shared.Symbols]);

    protected override void Run(Invocation call)
    {
        var options = new CompareOptions { Dimensions = call.GetDimensions(dimensions), Clusters = call.GetClusters(clusters) };
        using var input = shared.Open(call);
        var path = output.Read(call, input.Files);
        DistanceMatrix.Require(input.Trials.Count, Resources.Of(input.Compute));
        var fingerprints = input.Fingerprints();
        input.ReleaseSpikes();
        using var writer = input.CreateResult(path, ResultWriter.Comparison, fingerprints, AnalysisDatasets.Distance(fingerprints.Count));
        var comparison = shared.Run(call, "Comparing", input.Compute, options, ready => Comparison.Of(fingerprints, input.Labels, ready));
        writer.Add(comparison);

        var summary = input.Summary();
        int? misclustered = input.Labels is { } labels ? comparison.CountMisclustered(labels) : null;
        (summary["clusters"], summary["distance_ratio"], summary["misclustered"]) = (comparison.Clusters.Max() + 1, comparison.DistanceRatio, misclustered);
        var provenance = input.Provenance();
        foreach (var target in (JsonObject[])[summary, provenance])
        {
            var checks = comparison.Distances.Verification;
            target["distances"] = new JsonObject { ["device"] = comparison.Distances.Device, ["verified_blocks"] = checks.Trials, ["worst_error"] = checks.Trials > 0 ? checks.WorstError : null };
        }

        writer.Commit(provenance.ToJsonString(), call.Cancellation);
        call.Reporter.Summarise(
            summary,
            $"Wrote {path.Name}: {Wording.Count(fingerprints.Count, "trial")} in {Wording.Count(comparison.Clusters.Max() + 1, "cluster")}, on {comparison.Distances.Device}."
            + (misclustered is null ? "" : $" {misclustered:N0} lie in another label's cluster; the distance ratio is {comparison.DistanceRatio?.ToString("G3", null) ?? "unbounded"}."));
    }
}
