using System.Text.Json.Nodes;
using Helix.Gpu.IO.Containers.Hdf5;
using Helix.Gpu.Messages;
using Helix.Gpu.Orchestration;

namespace Helix.Gpu.IO.Results.Parts;

/// <summary>A result that is one shard of a job or could be resumed, as its provenance describes it.</summary>
/// <param name="Path">The file.</param>
/// <param name="Provenance">All of it.</param>
/// <param name="Job">The whole job's identity.</param>
/// <param name="Shard">Null for a whole result.</param>
internal sealed record Part(string Path, JsonObject Provenance, JsonObject Job, Shard? Shard)
{
    public int Rows => (int)Provenance["run"]!["trials"]!;

    private bool IsTested => Provenance["run"]!["null"] is not null;

    public static void Describe(JsonObject provenance, JsonObject job, Shard? shard, int allRows)
    {
        provenance["job"] = job.DeepClone();
        if (shard is var (index, count))
        {
            provenance["shard"] = new JsonObject { ["index"] = index, ["count"] = count, ["all_trials"] = allRows };
        }
    }

    /// <summary>Null for any other HDF5 file, and if the provenance is damaged.</summary>
    public static Part? Of(Hdf5File file)
    {
        if (file.TextAttribute("", "format") != ResultWriter.Fingerprints
            || PartProvenance.Parse(file.TextAttribute("", "provenance") ?? "{}") is not { } provenance
            || provenance["job"] is not JsonObject job)
        {
            return null;
        }

        Shard? shard = provenance["shard"] is JsonObject stored ? new Shard((int)stored["index"]!, (int)stored["count"]!) : null;
        return new(file.Path, provenance, job, shard);
    }

    /// <summary>The parts in order, if they are all the shards of one job, each once.</summary>
    public static Part[] CompleteSet(IEnumerable<string> paths)
    {
        Part[] parts = [.. paths.Select(Read).OrderBy(part => part.Shard!.Value.Index)];

        // Judged against the commonest job, so that the odd one out is the one that is named.
        var usual = parts.GroupBy(part => (part.Job.ToJsonString(), part.Shard!.Value.Count)).MaxBy(alike => alike.Count())!.First();
        CheckSameJob(parts, usual);
        CheckEachShardOnce(parts, usual.Shard!.Value.Count);
        if (parts.Sum(part => (long)part.Rows) != (int)usual.Provenance["shard"]!["all_trials"]!)
        {
            throw new HelixInputException($"The parts with {usual.Path} do not add up to the job's trials. Compute them again.");
        }

        return parts;
    }

    private static void CheckSameJob(Part[] parts, Part usual)
    {
        var odd = new List<string>();
        foreach (var part in parts)
        {
            bool isSplitAlike = part.Shard!.Value.Count == usual.Shard!.Value.Count;
            string? difference = isSplitAlike ? JobIdentity.Differences(part.Job, usual.Job) : "number of shards";
            bool isTestedAlike = part.IsTested == Array.Find(parts, other => other.Rows > 0)?.IsTested;
            difference ??= part.Rows == 0 || isTestedAlike ? null : "kind of result";
            if (difference is not null)
            {
                odd.Add($"{part.Path} (another {difference})");
            }
        }

        if (odd.Count > 0)
        {
            throw new HelixInputException(
                $"These parts are not of the same job as {usual.Path}: {Wording.List(odd, 8)}. Compute them again as that one was.");
        }
    }

    private static void CheckEachShardOnce(Part[] parts, int count)
    {
        var byIndex = parts.ToLookup(part => part.Shard!.Value.Index, part => part.Path);
        if (byIndex.FirstOrDefault(files => files.Count() > 1) is { } twice)
        {
            throw new HelixInputException($"Shard {twice.Key}/{count} is repeated: {Wording.List(twice)}. Give each shard once.");
        }

        Shard[] missing = [.. Enumerable.Range(0, count).Where(index => !byIndex.Contains(index)).Select(index => new Shard(index, count))];
        if (missing.Length > 0)
        {
            throw new HelixInputException(
                $"These shards are missing: {Wording.List(missing, 20)}. "
                + $"Compute them with {OptionName.Shard}, and give all {count} parts.");
        }
    }

    private static Part Read(string path)
    {
        using var file = new Hdf5File(path);
        file.CheckFormatVersion();
        if (Of(file) is not { Shard: not null } part)
        {
            throw new HelixInputException(
                $"{path} is not a part, or its provenance is damaged. "
                + $"Give only files that transform or significance wrote with {OptionName.Shard}.");
        }

        if (part.Rows > 0 && (file.Dataset("mu").Shape is not [var rows, > 0] || rows != part.Rows))
        {
            throw new HelixInputException($"{path} is damaged: /mu does not fit its provenance. Compute that shard again.");
        }

        return part;
    }
}
