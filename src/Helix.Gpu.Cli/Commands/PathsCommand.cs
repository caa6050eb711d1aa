using Helix.Gpu.Analysis;
using Helix.Gpu.Cli.Options;
using Helix.Gpu.Cli.Terminal;
using Helix.Gpu.Messages;
using Helix.Gpu.Orchestration;

namespace Helix.Gpu.Cli.Commands;

internal sealed class PathsCommand : HelixCommand
{
    private readonly LabelOptions shared = new(required: true);
    private readonly PathOptions paths = new(required: true);
    private readonly Option<string> dimensions = Define.Dimensions();

    public PathsCommand()
        : base(
            "paths",
            "Test whether trials that cluster with another label also moved like it.",
            "helix paths session.nwb --label target --paths hand_position",
            "helix paths fingerprints.h5 --label side --paths paths.csv") =>
        Accept([paths.Symbol, dimensions, .. shared.Symbols]);

    protected override void Run(Invocation call)
    {
        var options = new CompareOptions { Dimensions = call.GetDimensions(dimensions) };
        using var input = shared.Open(call);
        var (labels, routes) = (input.Labels!, paths.Read(call, shared.Input, input.Trials)!);
        Distances.DistanceMatrix.Require(input.Trials.Count, Resources.Of(input.Compute));
        var fingerprints = input.Fingerprints();
        input.ReleaseSpikes();
        var comparison = shared.Run(call, "Comparing", input.Compute, options, ready => Comparison.Of(fingerprints, labels, ready));
        var result = shared.Run(call, "Measuring paths", input.Compute, new AnalysisOptions(), ready => PathComparison.Of(comparison, labels, routes, ready));

        var summary = input.Summary();
        (summary["misclustered"], summary["to_predicted"], summary["to_true"]) = (result.Misclustered.Count, result.ToPredicted, result.ToTrue);
        (summary["baseline"], summary["p"]) = (result.Baseline, result.P);
        summary["misclustered_rows"] = Json.Array(result.Misclustered.Select(trial => (int)input.Trials.Rows[trial.Trial]));
        call.Reporter.Answer(summary, result.Misclustered.Count == 0
            ? "No trial lies in another label's cluster, so there is nothing to test."
            : $"{Wording.Count(result.Misclustered.Count, "trial")} of {input.Trials.Count:N0} lie in another label's cluster. Their paths are {result.ToPredicted:G3} from that label's"
            + $" and {result.ToTrue:G3} from their own (p = {result.P:G2}). Correctly clustered trials are {result.Baseline:G3} apart.");
    }
}
