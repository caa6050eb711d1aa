using Helix.Gpu.IO.Containers.Tables;
using Helix.Gpu.IO.Containers.Text;
using Helix.Gpu.IO.Recordings;
using Helix.Gpu.Messages;

namespace Helix.Gpu.IO.Formats.SpikeTables;

/// <summary>Which columns of a text table hold what, and the unit of its times. −1 marks a column that it lacks.</summary>
internal sealed record SpikeColumns(string Format, int Time, int Neuron, int Trial = -1, int Population = -1, int Offset = -1)
{
    public static readonly string[] TrialNames = ["trial", "trialid", "trialnumber", "trialindex", "trials"];

    private static readonly string[] Unstated = ["time", "t", "spiketime", "timestamp", "timestamps", "spiketimes", "times"];
    private static readonly string[] Seconds = ["timesec", "timeseconds", "spiketimesec", "seconds"];
    private static readonly string[] Milliseconds = ["timems", "timesms", "spiketimems", "spiketimesms", "tms", "timestampms", "ms"];
    private static readonly string[] Samples = ["sample", "samples", "timesamples", "spikesample", "sampleindex", "timestep"];
    private static readonly string[] NeuronNames =
        ["neuron", "neuronid", "neurons", "unit", "unitid", "cluster", "clusterid", "spikeclusters", "cell", "cellid", "sender", "senders", "nodeid", "nodeids", "gid", "gids"];

    public static string[] KnownNames => [.. Unstated, .. Seconds, .. Milliseconds, .. Samples, .. NeuronNames];

    /// <summary>Null for samples.</summary>
    public double? TicksPerSecond { get; init; } = 1;

    public bool IsUnitAssumed { get; init; } = true;

    public static SpikeColumns Of(TextTable table, SourceOptions options) =>
        options.Columns is { } named ? Named(table, named) : table.Header is not null ? ByHeader(table) : ByContent(table);

    private static SpikeColumns Named(TextTable table, string[] names) => names.Length == table.Width && names.Count(name => name == "time") == 1 && names.Count(name => name == "neuron") == 1
        ? new("text table", Array.IndexOf(names, "time"), Array.IndexOf(names, "neuron"), Array.IndexOf(names, "trial"), Array.IndexOf(names, "population"))
        : throw new HelixInputException($"--columns must name each of the {table.Width} columns of {table.Path}: time and neuron once, and trial, population or - for any others.");

    private static SpikeColumns ByHeader(TextTable table)
    {
        int time = table.Find([.. Unstated, .. Seconds, .. Milliseconds, .. Samples]), neuron = table.Find(NeuronNames) is >= 0 and int found ? found : table.Find("id");
        if (time < 0 || neuron < 0)
        {
            throw new HelixInputException($"{table.Path} needs a column named time and one named neuron, but has: {Wording.List(table.Header!)}. Say what each is with --columns neuron,time.");
        }

        string name = table.Header![time], key = Table.Key(name);
        var columns = new SpikeColumns("text table", time, neuron, table.Find(TrialNames), table.Find("population"));
        return (key, Table.Key(table.Header[neuron])) switch
        {
            ("timestep", "sender") => columns with { Format = "NEST", Offset = table.Find("timeoffset"), TicksPerSecond = null, IsUnitAssumed = false },
            ("timestamps", "nodeids") => columns with { Format = "SONATA text", TicksPerSecond = 1000 },
            (_, var id) when Milliseconds.Contains(key) => columns with { Format = id == "sender" ? "NEST" : columns.Format, TicksPerSecond = 1000, IsUnitAssumed = false },
            _ when Samples.Contains(key) => columns with { TicksPerSecond = null, IsUnitAssumed = false },
            _ => columns with { IsUnitAssumed = !Seconds.Contains(key) && !name.EndsWith("_s", StringComparison.OrdinalIgnoreCase) && !name.Contains("(s)", StringComparison.OrdinalIgnoreCase) },
        };
    }

    /// <summary>With no header, the column that is not all whole numbers holds the times.</summary>
    private static SpikeColumns ByContent(TextTable table)
    {
        char Kind(int column) => table.Sample.Select(row => column < row.Length ? row[column] : "").Where(cell => !NumberText.IsMissing(cell)).ToArray() switch
        {
            var cells when !cells.Any(NumberText.IsNumber) => cells.Length == 0 ? ' ' : 'a',
            var cells => cells.All(cell => NumberText.TryParse(cell, table.Mark, out double value) && double.IsInteger(value)) ? 'n' : 't',
        };

        return string.Concat(Enumerable.Range(0, table.Width).Select(Kind)).TrimEnd() switch
        {
            "" or "nt" or "nn" when table.Path.EndsWith(".gdf", StringComparison.Ordinal) => new("NEST", 1, 0) { TicksPerSecond = 1000, IsUnitAssumed = false },
            "nt" => new("text table", 1, 0),
            "tn" => new("text table", 0, 1),
            "tan" or "nan" => new("SONATA text", 0, 2, Population: 1) { TicksPerSecond = 1000 },
            "" => throw new HelixInputException($"{table.Path} is empty, or holds no table of spikes. docs/formats.md lists what Helix reads."),
            _ => throw new HelixInputException($"{table.Path} has no header, and its {table.Width} columns could be read in several ways. Say what each is, such as --columns neuron,time."),
        };
    }
}
