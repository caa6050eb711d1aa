using Helix.Gpu.Analysis;
using Helix.Gpu.Distances;
using Helix.Gpu.IO.Results;
using Helix.Gpu.Orchestration;
using Helix.Gpu.Workflows.Calls;
using Helix.Gpu.Workflows.Passes;
using Helix.Gpu.Workflows.Summaries;

namespace Helix.Gpu.Workflows.Runs;

internal static class CompareRun
{
    public static CompareResult Run(Trials trials, string? label, CompareSettings settings, Call call)
    {
        var path = settings.CheckOutput(trials.Files);
        using var claim = path?.Hold();
        using var input = new AnalysisInput(trials, label, settings, call);
        using var held = Fingerprints(input);
        using var writer = input.CreateResult(path, ResultWriter.Comparison, held, AnalysisDatasets.Distance(held.Fingerprints.Count));
        var labels = input.Labelled.Labels;
        var comparison = Compare(held.Fingerprints, labels, settings.ToAnalysisOptions(held.Compute), call);
        writer.Add(comparison);

        var checks = comparison.Distances.Verification;
        var result = new CompareResult(input.Describe(held))
        {
            ClusterCount = comparison.Clusters.Max() + 1,
            DistanceRatio = comparison.DistanceRatio,
            DistanceRatioP = comparison.DistanceRatioP,
            Misclustered = labels is null ? null : comparison.CountMisclustered(labels),
            DistanceDevice = comparison.Distances.Device,
            VerifiedBlocks = checks.Trials,
            WorstDistanceError = checks.Trials > 0 ? checks.WorstError : null,
            Output = path?.Name,
        };
        var provenance = Provenance.Of(call, trials, held.Run);
        provenance["distances"] = ResultJson.Distances(result);
        return Destination.Commit(result, writer, provenance, call);
    }

    /// <summary>Makes sure that the distances will fit, then computes the fingerprints and frees the spikes.</summary>
    public static HeldFingerprints Fingerprints(AnalysisInput input)
    {
        using (input)
        {
            DistanceMatrix.Require(input.Labelled.Windows.Count, Resources.Of(input.Compute));
            return input.Fingerprints();
        }
    }

    public static Comparison Compare(FingerprintSet fingerprints, Labels? labels, CompareOptions options, Call call) =>
        call.Analyse("Comparing", options, staged => Comparison.Of(fingerprints, labels, staged));
}
