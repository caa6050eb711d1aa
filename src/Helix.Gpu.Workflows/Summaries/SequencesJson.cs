using System.Text.Json.Nodes;

namespace Helix.Gpu.Workflows.Summaries;

/// <summary>The JSON keys of a search for sequences, on the terms of <see cref="ResultJson"/>.</summary>
internal static class SequencesJson
{
    public static JsonObject Of(SequencesResult result)
    {
        var json = Findings(result);
        json["tables"] = Json.Array(result.Tables);
        json["figure"] = result.Figure;
        return json;
    }

    /// <summary>The summary, less the files that it went to.</summary>
    public static JsonObject Findings(SequencesResult result) => new()
    {
        ["sequences"] = Json.Array(result.Sequences.Select(sequence => Sequence(sequence, result.Labels))),
        ["candidates"] = result.Candidates,
        ["p"] = result.P,
        ["alpha"] = result.Alpha,
        ["seed"] = result.Seed,
        ["duration"] = result.Duration,
        ["seconds"] = result.Seconds,
        ["neurons"] = result.NeuronCount,
        ["spikes"] = result.SpikeCount,
        ["trials"] = result.TrialCount,
        ["dropped_trials"] = result.DroppedTrials,
        ["unlabelled_trials"] = result.UnlabelledTrials,
        ["labels"] = result.Labels is null ? null : Json.Array(result.Labels),
        ["seconds_by_label"] = ByLabel(result.Labels, label => result.SecondsByLabel![label]),
    };

    private static JsonObject Sequence(FoundSequence sequence, IReadOnlyList<string>? labels) => new()
    {
        ["neurons"] = sequence.Members.Count,
        ["events"] = sequence.Events.Count,
        ["p"] = sequence.P,
        ["events_by_label"] = ByLabel(labels, label => sequence.EventsByLabel![label]),
    };

    private static JsonObject? ByLabel(IReadOnlyList<string>? labels, Func<int, JsonNode?> valueOf) =>
        labels is null ? null : new(labels.Select((name, label) => KeyValuePair.Create(name, valueOf(label))));
}
