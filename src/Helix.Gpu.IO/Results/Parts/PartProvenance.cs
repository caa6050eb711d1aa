using System.Text.Json;
using System.Text.Json.Nodes;
using Helix.Gpu.Orchestration;
using Helix.Gpu.Planning;

namespace Helix.Gpu.IO.Results.Parts;

/// <summary>No checksum covers a result's provenance, so all that merging and resuming read from it is checked here first.</summary>
internal static class PartProvenance
{
    /// <summary>Null if the text is damaged.</summary>
    public static JsonObject? Parse(string text)
    {
        try
        {
            var provenance = JsonNode.Parse(text, null, new() { AllowDuplicateProperties = false }) as JsonObject;

            // Strings are decoded only when they are used, so a bad escape would otherwise fail later.
            _ = provenance?.ToJsonString();
            return provenance is not null && IsSound(provenance) ? provenance : null;
        }
        catch (Exception cause) when (cause is JsonException or InvalidOperationException or ArgumentException)
        {
            return null;
        }
    }

    private static bool IsSound(JsonObject provenance) =>
        provenance["options"] is JsonObject
        && (provenance["shard"] is not { } shard || IsShard(shard))
        && provenance["run"] is JsonObject run
        && IsCount(run["trials"], Limits.Trials)
        && ((int)run["trials"]! == 0 || (IsRun(run) && (run["null"] is null || IsTest(run))));

    private static bool IsShard(JsonNode shard) =>
        IsCount(shard["count"], Shard.Most) && IsCount(shard["index"], (int)shard["count"]! - 1)
        && IsCount(shard["all_trials"], Limits.Trials) && (int)shard["all_trials"]! > 0;

    private static bool IsRun(JsonObject run) =>
        Have<int>(run, "neurons", "noise_clusters", "helices", "dropped_trials")
        && IsCount(run["verified_trials"], (int)run["trials"]!) && IsCount(run["resumed_trials"], (int)run["trials"]!)
        && Have<string>(run, "neurons_from", "device") && Have<long>(run, "spikes") && MayHaveTotals(run, "spikes")
        && IsName<TransformKernel>(run["kernel"]) && IsName<VerifyMode>(run["verify"])
        && MayHave<double>(run, "worst_error") && MayHave<int>(run, "parts") && MayHave<string>(run, "fallback", "shard")
        && ((string?)run["shard"] ?? "0").Split('/').All(number => int.TryParse(number, null, out _));

    private static bool IsTest(JsonObject run) =>
        IsName<NullModel>(run["null"]) && Have<int>(run, "seed") && Have<double>(run, "alpha")
        && MayHave<int>(run, "surrogates") && MayHave<double>(run, "least_p_session")
        && MayHaveTotals(run, "significant", "significant_fdr", "significant_fwer");

    /// <summary>Counts that can be summed over the most shards.</summary>
    private static bool MayHaveTotals(JsonObject run, params string[] keys) =>
        MayHave<long>(run, keys) && keys.All(key => (long?)run[key] is null or >= 0 and <= long.MaxValue / Shard.Most);

    private static bool Have<T>(JsonObject run, params string[] keys) => keys.All(key => Is<T>(run[key]));

    private static bool MayHave<T>(JsonObject run, params string[] keys) => keys.All(key => run[key] is null || Is<T>(run[key]));

    private static bool Is<T>(JsonNode? node) =>
        node is JsonValue value && value.TryGetValue(out T? found) && (found is not double number || double.IsFinite(number));

    private static bool IsCount(JsonNode? node, long most) => Is<int>(node) && (int)node! >= 0 && (int)node! <= most;

    private static bool IsName<T>(JsonNode? node)
        where T : struct, Enum => Is<string>(node) && Enum.GetNames<T>().Contains((string)node!, StringComparer.OrdinalIgnoreCase);
}
