using Helix.Gpu.Messages;

namespace Helix.Gpu.Workflows.Summaries;

/// <summary>What a recording holds, in words.</summary>
internal static class InfoText
{
    public static List<string> Of(RecordingInfo info)
    {
        var lines = info.Neurons is { } neurons ? Spikes(info, neurons) : Fingerprints(info, info.Tables[0]);
        lines.Add($"Try: {info.Try}");
        return lines;
    }

    private static List<string> Fingerprints(RecordingInfo info, TableInfo trials) =>
    [
        $"{info.Path}: fingerprints of {Wording.Count(trials.Rows, "trial")} and {Wording.Count(info.NeuronCount, "neuron")}",
        "Trial columns:",
        .. Columns(trials),
    ];

    private static List<string> Spikes(RecordingInfo info, TableInfo neuronTable)
    {
        string neurons = $"{Wording.Count(info.NeuronCount, "neuron")} (from {info.NeuronsFrom})";
        string span = info.SpikeTimes is var (first, last) ? $" from {first:G6} to {last:G6} s" : "";
        List<string> lines = [$"{info.Path}: {info.Format}, {neurons}, {Wording.Count(info.SpikeCount ?? 0, "spike")}{span}"];
        if (info.ChoiceOption is not null)
        {
            lines.Add($"This is the first of several for {info.ChoiceOption}: {Wording.List(info.Choices)}");
        }

        lines.Add("Neuron columns:");
        lines.AddRange(Columns(neuronTable));
        foreach (var table in info.Tables)
        {
            lines.Add($"Table {table.Name}, {Wording.Count(table.Rows, "row")}:");
            lines.AddRange(Columns(table));
        }

        return lines;
    }

    private static IEnumerable<string> Columns(TableInfo table) => table.Columns.Select(column => $"  {column.Name}: {column.Values}");
}
