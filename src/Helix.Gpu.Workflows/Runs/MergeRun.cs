using Helix.Gpu.IO.Results;
using Helix.Gpu.IO.Results.Parts;
using Helix.Gpu.Messages;
using Helix.Gpu.Workflows.Calls;
using Helix.Gpu.Workflows.Summaries;

namespace Helix.Gpu.Workflows.Runs;

internal static class MergeRun
{
    public static TransformResult Run(IReadOnlyList<string> files, string output, MergeSettings settings, Call call)
    {
        if (files.Count == 0)
        {
            throw new HelixInputException("There is no part to merge. Give the file of each shard.");
        }

        var path = new OutputPath(output, files, settings.Force, call.Cancellation);
        using var claim = path.Hold();
        var parts = Part.CompleteSet(files);
        InputStamps.RequireOneInput(parts, call.Cancellation);
        var result = Total(parts, call);

        var provenance = parts[0].Provenance.DeepClone().AsObject();
        provenance.Remove("shard");
        provenance["options"]!.AsObject().Remove("shard");
        provenance["device"] = result.Run.Device;
        provenance["run"] = ResultJson.Of(result);
        provenance["merged_by"] = Provenance.CommandOf(call);
        using (var stage = call.Begin("Merging"))
        {
            PartJoiner.Join(parts, path, provenance.ToJsonString(), stage.Report, call.Cancellation);
        }

        foreach (string file in settings.RemoveParts ? files : [])
        {
            File.Delete(file);
        }

        return result with { Output = path.Name, Data = ResultData.Written(path.Resolved), Warnings = call.Warnings };
    }

    /// <summary>The summary that one run would have given.</summary>
    private static TransformResult Total(Part[] parts, Call call)
    {
        TransformResult[] shards = [.. parts.Where(part => part.Rows > 0).Select(part => ResultJson.ReadFingerprints(part.Provenance["run"]!))];
        var total = shards[0] with
        {
            Run = TotalRun(Array.ConvertAll(shards, shard => shard.Run), call),
            Shard = null,
            ResumedTrials = shards.Sum(shard => shard.ResumedTrials),
            Parts = parts.Length,
        };
        return total is SignificanceResult tests ? TotalCounts(tests, [.. shards.Cast<SignificanceResult>()]) : total;
    }

    private static TransformSummary TotalRun(TransformSummary[] runs, Call call)
    {
        string[] distinct = [.. runs.Select(run => run.Device).Distinct()];
        string devices = string.Join(" and ", distinct);
        if (distinct.Length > 1)
        {
            call.Warn($"The parts were computed on {devices}. Every row is accurate, but the bits may differ from one run's.");
        }

        long spikes = runs.Sum(run => run.SpikeCount);
        if (spikes == 0)
        {
            throw new HelixInputException(
                $"No spike lies in any window of any part. Check {OptionName.TimeUnit}, {OptionName.SampleRate} and {OptionName.TimeOffset}.");
        }

        return runs[0] with
        {
            TrialCount = runs.Sum(run => run.TrialCount),
            SpikeCount = spikes,
            Device = devices,
            VerifiedTrials = runs.Sum(run => run.VerifiedTrials),
            WorstError = runs.Max(run => run.WorstError),
            Fallback = runs.Select(run => run.Fallback).FirstOrDefault(cause => cause is not null),
        };
    }

    private static SignificanceResult TotalCounts(SignificanceResult total, SignificanceResult[] shards)
    {
        // Counts at different levels do not add up.
        bool shareALevel = shards.All(shard => shard.Alpha == total.Alpha);
        return total with
        {
            Significant = shareALevel ? shards.Sum(shard => shard.Significant) : null,
            SignificantFdr = shareALevel ? shards.Sum(shard => shard.SignificantFdr) : null,
            SignificantFwer = shareALevel ? shards.Sum(shard => shard.SignificantFwer) : null,
        };
    }
}
