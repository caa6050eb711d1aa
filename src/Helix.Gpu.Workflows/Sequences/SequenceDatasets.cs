namespace Helix.Gpu.Workflows.Sequences;

/// <summary>Lays sequences out as docs/formats.md describes them.</summary>
internal static class SequenceDatasets
{
    public static OrderedDictionary<string, Array> Of(IReadOnlyList<FoundSequence> sequences, bool hasRows)
    {
        SequenceMember[] members = [.. sequences.SelectMany(sequence => sequence.Members)];
        SequenceEvent[] events = [.. sequences.SelectMany(sequence => sequence.Events)];
        int[] IndexOfEach(Func<FoundSequence, int> count) =>
            [.. sequences.SelectMany((each, index) => Enumerable.Repeat(index, count(each)))];

        var datasets = new OrderedDictionary<string, Array>
        {
            ["p"] = sequences.Select(sequence => sequence.P).ToArray(),
            ["members/sequence"] = IndexOfEach(sequence => sequence.Members.Count),
            ["members/neuron"] = Array.ConvertAll(members, member => member.Neuron),
            ["members/lag"] = Array.ConvertAll(members, member => member.Lag),
            ["members/width"] = Array.ConvertAll(members, member => member.Width),
            ["events/sequence"] = IndexOfEach(sequence => sequence.Events.Count),
            ["events/time"] = Array.ConvertAll(events, each => each.Time),
        };
        if (hasRows)
        {
            datasets["events/row"] = Array.ConvertAll(events, each => each.Row!.Value);
        }

        return datasets;
    }
}
