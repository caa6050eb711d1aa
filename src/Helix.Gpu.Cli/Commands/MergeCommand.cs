using Helix.Gpu.Cli.Options;
using Helix.Gpu.IO.Results.Parts;
using Helix.Gpu.Messages;

namespace Helix.Gpu.Cli.Commands;

internal sealed class MergeCommand : HelixCommand
{
    private static readonly string[] Totals = ["trials", "spikes", "verified_trials", "resumed_trials", "significant", "significant_fdr", "significant_fwer"];

    private readonly Argument<string[]> paths = new("PART") { Description = "Every file that --shard wrote for the job, in any order.", Arity = ArgumentArity.OneOrMore };
    private readonly OutputOptions output = new("The fingerprint file to write.");
    private readonly Option<bool> removeParts = Define.Flag("--remove-parts", "Delete the parts once the output is complete.");

    public MergeCommand()
        : base("merge", "Join the shards of a job into one result.", "helix merge part-*.h5 -o fingerprints.h5") => Accept([paths, .. output.Symbols, removeParts]);

    protected override void Run(Invocation call)
    {
        string[] files = call.Paths(paths);
        var path = output.Read(call, files);
        var parts = Part.CompleteSet(files);
        var summary = Summarise(parts, call.Reporter.Warn);
        var provenance = parts[0].Provenance.DeepClone().AsObject();
        provenance.Remove("shard");
        provenance["options"]!.AsObject().Remove("shard");
        (provenance["device"], provenance["run"], provenance["merged_by"]) = (summary["device"]!.DeepClone(), summary.DeepClone(), call.CommandLine);
        using (var stage = call.Reporter.Begin("Merging"))
        {
            PartJoiner.Join(parts, path, provenance.ToJsonString(), stage.Report, call.Cancellation);
        }

        Array.ForEach(call[removeParts] ? files : [], File.Delete);
        call.Reporter.Summarise(summary, $"Wrote {path.Name}: {Wording.Count((long)summary["trials"]!, "trial")} from {Wording.Count(parts.Length, "part")}.");
    }

    /// <summary>The summary that one run would have given.</summary>
    private static JsonObject Summarise(Part[] parts, Action<string> warn)
    {
        JsonNode[] runs = [.. parts.Where(part => part.Rows > 0).Select(part => part.Provenance["run"]!)];
        var summary = runs[0].DeepClone().AsObject();
        foreach (string key in Totals.Where(summary.ContainsKey))
        {
            // Counts at different levels do not add up.
            summary[key] = key.StartsWith("significant", StringComparison.Ordinal) && runs.DistinctBy(run => (double)run["alpha"]!).Count() > 1 ? null : runs.Sum(run => (long)run[key]!);
        }

        string[] devices = [.. runs.Select(run => (string)run["device"]!).Distinct()];
        if (devices.Length > 1)
        {
            warn($"The parts were computed on {string.Join(" and ", devices)}. Every row is accurate, but the bits may differ from one run's.");
        }

        (summary["device"], summary["worst_error"]) = (string.Join(" and ", devices), runs.Max(run => (double?)run["worst_error"]));
        (summary["fallback"], summary["shard"], summary["parts"]) = (runs.Select(run => (string?)run["fallback"]).FirstOrDefault(cause => cause is not null), null, parts.Length);
        return (long)summary["spikes"]! > 0 ? summary : throw new HelixInputException("No spike lies in any window of any part. Check --time-unit, --sample-rate and --time-offset.");
    }
}
