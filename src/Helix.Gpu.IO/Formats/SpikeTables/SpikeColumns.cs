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
    [
        "neuron", "neuronid", "neurons", "unit", "unitid", "cluster", "clusterid", "spikeclusters",
        "cell", "cellid", "sender", "senders", "nodeid", "nodeids", "gid", "gids",
    ];

    private static readonly string[] SiteNames = ["probe", "shank", "tetrode", "electrode", "channel"];

    public static string[] KnownNames => [.. TimeNames, .. NeuronNames];

    /// <summary>Where a spike was recorded, from coarse to fine. Units may be numbered within these.</summary>
    public (string Name, int Column)[] Sites { get; init; } = [];

    /// <summary>True if the caller named the sites, and so says that units are numbered within them.</summary>
    public bool AreSitesGiven { get; init; }

    public bool HasPlexonHeader { get; init; }

    /// <summary>Null for samples.</summary>
    public double? TicksPerSecond { get; init; } = 1;

    public bool IsUnitAssumed { get; init; } = true;

    private static string[] TimeNames => [.. Unstated, .. Seconds, .. Milliseconds, .. Samples];

    private static string ColumnsExample => OptionName.Columns.SetTo("neuron,time", """["neuron", "time"]""");

    public static SpikeColumns Of(TextTable table, SourceOptions options)
    {
        var columns = options.Columns is { } names ? Named(table, names)
            : table.Header is { } header ? ByHeader(table, header)
            : ByContent(table);
        string timeName = table.Header?.ElementAtOrDefault(columns.Time) ?? "";
        return UnitText.OfTimes(table.Path, timeName, table.UnitOf(columns.Time)) is { } unit
            ? columns with { TicksPerSecond = UnitText.PerSecond(unit), IsUnitAssumed = false }
            : columns;
    }

    public bool IsLike(SpikeColumns other) => this with { Sites = other.Sites } == other && Sites.SequenceEqual(other.Sites);

    private static (string, int)[] SitesBy(Func<string, int> columnOf) =>
        [.. SiteNames.Select(name => (Name: name, Column: columnOf(name))).Where(site => site.Column >= 0)];

    /// <summary>Such as "Channel", "channel_id" or "chan". The plainest name wins.</summary>
    private static int SiteColumn(string[] keys, string site)
    {
        string[] spellings = [site, $"{site}id", $"{site}number", $"{site}index", $"{site}name"];
        string[] shortForms = site == "channel" ? ["chan", "ch"] : [];
        return spellings.Concat(shortForms).Select(key => Array.IndexOf(keys, key)).FirstOrDefault(column => column >= 0, -1);
    }

    private static SpikeColumns Named(TextTable table, string[] names)
    {
        bool IsNamedOnce(string role) => names.Count(name => name == role) == 1;
        int ColumnOf(string role) => Array.IndexOf(names, role);
        if (names.Length != table.Width || !IsNamedOnce("time") || !IsNamedOnce("neuron"))
        {
            throw new HelixInputException($"{OptionName.Columns} must name each of the {table.Width} columns of {table.Path}: "
                + "time and neuron once, and trial, population, channel (or electrode, tetrode, shank, probe) or - for any others.");
        }

        return new("text table", ColumnOf("time"), ColumnOf("neuron"), ColumnOf("trial"), ColumnOf("population"))
        {
            Sites = SitesBy(ColumnOf),
            AreSitesGiven = true,
        };
    }

    private static SpikeColumns ByHeader(TextTable table, string[] header)
    {
        int time = table.Find(TimeNames);
        if (time < 0)
        {
            time = table.Find(name => Unstated.Contains(Table.Key(UnitText.Split(name).Stem)));
        }

        int neuron = table.Find(NeuronNames);
        if (neuron < 0)
        {
            neuron = table.Find("id");
        }

        if (neuron < 0)
        {
            // Brian's name for it.
            neuron = table.Find("i");
        }

        if (time < 0 || neuron < 0)
        {
            throw new HelixInputException($"{table.Path} needs a column named time and one named neuron, but has: {Wording.List(header)}. "
                + $"Say what each is with {ColumnsExample}.");
        }

        string timeKey = Table.Key(header[time]);
        bool inMilliseconds = Milliseconds.Contains(timeKey);
        bool inSeconds = Seconds.Contains(timeKey)
            || header[time].EndsWith("_s", StringComparison.OrdinalIgnoreCase)
            || header[time].Contains("(s)", StringComparison.OrdinalIgnoreCase);
        string[] keys = Array.ConvertAll(header, Table.Key);
        var columns = new SpikeColumns("text table", time, neuron, table.Find(TrialNames), table.Find("population"))
        {
            IsUnitAssumed = false,
            Sites = SitesBy(site => SiteColumn(keys, site)),
            HasPlexonHeader = keys.Contains("channel") && keys[neuron] == "unit"
                && timeKey.StartsWith("timestamp", StringComparison.Ordinal),
        };
        return (timeKey, Table.Key(header[neuron])) switch
        {
            ("timestep", "sender") => columns with { Format = "NEST", Offset = table.Find("timeoffset"), TicksPerSecond = null },
            ("timestamps", "nodeids") => columns with { Format = "SONATA text", TicksPerSecond = 1000, IsUnitAssumed = true },
            (_, "sender") when inMilliseconds => columns with { Format = "NEST", TicksPerSecond = 1000 },
            _ when inMilliseconds => columns with { TicksPerSecond = 1000 },
            _ when Samples.Contains(timeKey) => columns with { TicksPerSecond = null },
            _ => columns with { IsUnitAssumed = !inSeconds },
        };
    }

    /// <summary>With no header, the column that is not all whole numbers holds the times.</summary>
    private static SpikeColumns ByContent(TextTable table)
    {
        string kinds = string.Concat(Enumerable.Range(0, table.Width).Select(column => KindOf(table, column))).TrimEnd();
        bool isGdf = NestFiles.IsGdf(table);

        // NEST 2 writes milliseconds with decimals, and steps without.
        bool hasDecimals = table.Sample.Any(row => row is [_, var time, ..] && time.AsSpan().ContainsAny('.', ','));
        return kinds switch
        {
            "nn" when isGdf && !hasDecimals => new("NEST", 1, 0) { TicksPerSecond = null, IsUnitAssumed = false },
            "" or "nt" or "nn" when isGdf => new("NEST", 1, 0) { TicksPerSecond = 1000, IsUnitAssumed = false },
            "nt" or "at" => new("text table", 1, 0),
            "tn" or "ta" => new("text table", 0, 1),
            "tan" or "nan" => new("SONATA text", 0, 2, Population: 1) { TicksPerSecond = 1000 },
            "" => throw new HelixInputException($"{table.Path} is empty, or holds no table of spikes. docs/formats.md lists what Helix reads."),
            _ => throw new HelixInputException($"{table.Path} has no header, and its {table.Width} columns could be read in several ways. "
                + $"Say what each is, such as {ColumnsExample}."),
        };
    }

    /// <summary>n for whole numbers, t for other numbers, a for text, and a space for an empty column.</summary>
    private static char KindOf(TextTable table, int column)
    {
        string[] cells = [.. table.Sample.Select(row => column < row.Length ? row[column] : "").Where(cell => !NumberText.IsMissing(cell))];
        if (!cells.Any(NumberText.IsNumber))
        {
            return cells.Length == 0 ? ' ' : 'a';
        }

        // A faulty cell says nothing of its column. It is refused later, with its line.
        bool IsWhole(string cell) => NumberText.TryParse(cell, table.Mark, out double value) && double.IsInteger(value);
        return cells.Where(NumberText.IsNumber).All(IsWhole) ? 'n' : 't';
    }
}
