using System.Globalization;
using System.Text;
using Helix.Gpu.IO.Containers.Tables;
using Helix.Gpu.IO.Containers.Text;
using Helix.Gpu.Messages;
using static Helix.Gpu.Kernels.Jit.Compile;

namespace Helix.Gpu.IO.Formats.SpikeTables;

/// <summary>The neurons of a spike table whose units have names, or may be numbered within each channel, shank or probe.</summary>
internal sealed class UnitLabels(string path, SpikeColumns columns, bool areNamed)
{
    // Sorters keep 0, or 0 and 1, for what is no neuron.
    private const int HighestFirstNumber = 2;

    private readonly Dictionary<string, int> keys = new(StringComparer.Ordinal);
    private readonly List<Label> labels = [];
    private char[] spelling = new char[256];

    /// <summary>By most of its first cells, so that a stray word among numbers is refused and not made a neuron.</summary>
    public static bool AreNames(IEnumerable<TextTable> tables, int column)
    {
        string[] cells = [.. tables.SelectMany(table => table.Sample).Select(row => row.ElementAtOrDefault(column) ?? "")];
        return 2 * cells.Count(cell => IsName(cell) && !NumberText.IsNumber(cell)) > cells.Length;
    }

    /// <summary>Numbers the spellings of a row's unit and site in order of first appearance.</summary>
    [MethodImpl(Hot)]
    public int KeyOf(in TextRow row)
    {
        int length = Append(0, row[columns.Neuron]);
        foreach (var site in columns.Sites)
        {
            length = Append(length, row[site.Column]);
        }

        var lookup = keys.GetAlternateLookup<ReadOnlySpan<char>>();
        if (!lookup.TryGetValue(spelling.AsSpan(0, length), out int key))
        {
            lookup[spelling.AsSpan(0, length)] = key = labels.Count;
            labels.Add(LabelOf(row));
        }

        return key;
    }

    /// <summary>Call once all rows are read.</summary>
    public TableNeurons Finish(Action<string> warn)
    {
        bool isSplit = IsNumberedWithinSites(warn);
        bool keepsIds = !isSplit && !areNamed;
        string Identity(Label label) => isSplit ? $"{label.Site}\0{label.Unit}" : label.Unit;
        var distinct = labels.DistinctBy(Identity);
        Label[] neurons = keepsIds
            ? [.. distinct.OrderBy(label => label.Number)]
            : [.. distinct.OrderBy(label => NaturalKey(Identity(label)), StringComparer.Ordinal).ThenBy(Identity, StringComparer.Ordinal)];
        long[] ids = [.. neurons.Select((label, at) => keepsIds ? label.Number : at + 1)];
        var idOf = neurons.Select(Identity).Zip(ids).ToDictionary();

        var table = new Table(path, ids.Length);
        table.Add(new Column("id", ids));
        if (!keepsIds)
        {
            table.Add(ColumnOf(areNamed ? "name" : "unit", [.. neurons.Select(label => label.Unit)]));
        }

        // A unit whose spikes lie on several channels has no one channel.
        foreach (var (at, site) in columns.Sites.Index())
        {
            if (labels.DistinctBy(label => (Identity(label), label.Sites[at])).Count() == neurons.Length)
            {
                table.Add(ColumnOf(site.Name, [.. neurons.Select(label => label.Sites[at])]));
            }
        }

        if (isSplit && !columns.AreSitesGiven)
        {
            warn($"{path} numbers its units within each {SiteNames}, so each pair is a neuron, with ids 1 to {ids.Length:N0}. "
                + $"If a unit is one neuron wherever it appears, give {OptionName.Columns} with - for the {SiteNames}.");
        }

        bool isPlexon = columns.HasPlexonHeader && !areNamed && (isSplit || labels.DistinctBy(label => label.Site).Count() == 1);
        var filter = isPlexon ? MarkUnsorted(table, neurons, warn) : null;
        return new(ids, [.. labels.Select(label => idOf[Identity(label)])], table, filter);
    }

    private string SiteNames => string.Join(" and ", columns.Sites.Select(site => site.Name));

    private static bool IsName(string cell) => !NumberText.IsMissing(cell) && !NumberText.IsSpreadsheetError(cell);

    private static Column ColumnOf(string name, string[] cells) => cells.All(cell => long.TryParse(cell, out _))
        ? new(name, Array.ConvertAll(cells, cell => long.Parse(cell, CultureInfo.InvariantCulture)))
        : new(name, cells);

    /// <summary>Sorts unit2 before unit10, whatever the letter case.</summary>
    private static string NaturalKey(string name)
    {
        var key = new StringBuilder();
        for (var rest = name.AsSpan(); !rest.IsEmpty;)
        {
            int digits = rest.IndexOfAnyExceptInRange('0', '9') is >= 0 and int end ? end : rest.Length;
            int length = Math.Max(1, digits);
            key.Append('0', digits == 0 ? 0 : Math.Max(0, 20 - digits)).Append(rest[..length]);
            rest = rest[length..];
        }

        return key.ToString().ToLowerInvariant();
    }

    private RowFilter? MarkUnsorted(Table table, Label[] neurons, Action<string> warn)
    {
        if (!Array.Exists(neurons, label => label.Number == 0))
        {
            return null;
        }

        warn($"{path} has Plexon's columns, in which unit 0 holds a channel's unsorted spikes. Its group is noise.");
        table.Add(new Column("group", Array.ConvertAll(neurons, label => label.Number == 0 ? "noise" : "sorted")));
        return new($"Without {OptionName.KeepNoise},", "group", "!=", "noise");
    }

    /// <summary>A number also recurs where each spike has its own peak channel, but then the numbering does not restart.</summary>
    private bool IsNumberedWithinSites(Action<string> warn)
    {
        var placed = labels.FindAll(label => label.Sites.All(IsName));
        if (placed.GroupBy(label => label.Unit).FirstOrDefault(unit => unit.DistinctBy(label => label.Site).Count() > 1) is not { } shared)
        {
            return false;
        }

        if (placed.Count < labels.Count)
        {
            throw new HelixInputException($"{path} numbers its units within each {SiteNames}, but some spikes have none. Fill it in.");
        }

        var sites = placed.GroupBy(label => label.Site).ToArray();
        int restarts = sites.Count(site => site.Min(label => label.Number) <= HighestFirstNumber);
        if (2 * restarts <= sites.Length && !columns.AreSitesGiven)
        {
            warn($"{path} has unit {shared.Key} on more than one {SiteNames}. It is taken for one neuron, as the numbering does not restart. "
                + $"Settle it by naming the columns with {OptionName.Columns}: {SiteNames} for several neurons, or - in that place for one.");
            return false;
        }

        return true;
    }

    private int Append(int length, ReadOnlySpan<char> cell)
    {
        int end = length + cell.Length;
        if (end >= spelling.Length)
        {
            Array.Resize(ref spelling, 2 * end);
        }

        cell.CopyTo(spelling.AsSpan(length));
        spelling[end] = '\0';
        return end + 1;
    }

    private Label LabelOf(in TextRow row)
    {
        string[] sites = new string[columns.Sites.Length];
        for (int at = 0; at < sites.Length; at++)
        {
            var cell = row[columns.Sites[at].Column];
            bool isWhole = NumberText.TryParse(cell, DecimalMark.Comma, out double value) && double.IsInteger(value);
            sites[at] = isWhole ? $"{value}" : cell.ToString().Normalize();
        }

        if (!areNamed)
        {
            long number = row.Integer(columns.Neuron);
            return new(sites, $"{number}", number);
        }

        string name = row[columns.Neuron].ToString();
        if (Table.Key(name) is "total" or "totals" or "grandtotal" or "subtotal" or "sum" or "mean" or "average" or "count")
        {
            throw row.Error($"has '{name}', which looks like a summary and not a unit. Remove the row, or rename the unit");
        }

        return IsName(name) ? new(sites, name.Normalize(), 0) : throw row.Error($"has '{name}' where a unit's name belongs. Correct it");
    }

    private sealed record Label(string[] Sites, string Unit, long Number)
    {
        public string Site { get; } = string.Join('\0', Sites);
    }
}

/// <summary>The neurons that a spike table turned out to hold.</summary>
/// <param name="Ids">Rising.</param>
/// <param name="IdOfKey">For each <see cref="ParsedSpike.Neuron"/>.</param>
/// <param name="Columns">With a row for each id.</param>
/// <param name="Filter">Leaves out unsorted spikes, if there are any.</param>
internal sealed record TableNeurons(long[] Ids, long[] IdOfKey, Table Columns, RowFilter? Filter)
{
    public static TableNeurons OfIds(string path, long[] idOfKey)
    {
        long[] ids = [.. idOfKey.Order()];
        var table = new Table(path, ids.Length);
        table.Add(new Column("id", ids));
        return new(ids, idOfKey, table, null);
    }
}
