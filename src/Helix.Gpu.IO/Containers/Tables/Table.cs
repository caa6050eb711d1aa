using Helix.Gpu.IO.Containers.Text;
using Helix.Gpu.Messages;

namespace Helix.Gpu.IO.Containers.Tables;

/// <summary>Named columns of one length, each read when it is first wanted.</summary>
internal sealed class Table(string place, int rows)
{
    private readonly OrderedDictionary<string, Lazy<Column>> columns = [];

    /// <summary>Names the table in messages.</summary>
    public string Place => place;

    public int Rows => rows;

    public IEnumerable<string> Names => columns.Keys;

    public void Add(string name, Func<Column> read) => columns.TryAdd(name, new(read));

    public void Add(Column column) => Add(column.Name, () => column);

    /// <summary>Adds a column of Helix's own. One that has its name already gets the prefix source_.</summary>
    public void Prevail(Column column)
    {
        if (columns.Remove(column.Name, out var other))
        {
            Add($"source_{column.Name}", () => other.Value.Renamed($"source_{column.Name}"));
        }

        Add(column);
    }

    /// <summary>A name without its letter case, spaces and punctuation: "Start Time (s)" is starttimes.</summary>
    public static string Key(string name) => string.Concat(name.Where(char.IsLetterOrDigit).Select(char.ToLowerInvariant));

    /// <summary>The column of this name, or else the only one with the same <see cref="Key"/>.</summary>
    public Column? Find(string name) => columns.TryGetValue(name, out var exact)
        ? exact.Value
        : Names.Where(other => Key(other) == Key(name)).ToArray() is [var only] ? columns[only].Value : null;

    /// <summary>The column whose key is the earliest of these; null if there is none.</summary>
    public Column? FindAny(string[] keys)
    {
        foreach (string key in keys)
        {
            if (Names.FirstOrDefault(name => Key(name) == key) is { } found)
            {
                return Find(found);
            }
        }

        return null;
    }

    /// <summary>Adds another table's columns, but for those whose names are taken.</summary>
    public void AddAll(Table other)
    {
        foreach (var (name, column) in other.columns)
        {
            columns.TryAdd(name, column);
        }
    }

    /// <summary>The rows for the wanted ids, given each row's id. An id with no row gets missing values.</summary>
    public Table Join(long[] ids, long[] wanted)
    {
        var rowOf = new Dictionary<long, int>(ids.Length);
        for (int row = 0; row < ids.Length; row++)
        {
            if (!rowOf.TryAdd(ids[row], row))
            {
                throw new HelixInputException($"{place} lists id {ids[row]} twice. Give each one row.");
            }
        }

        var joined = new Table(place, wanted.Length);
        joined.Add(new Column("id", wanted));
        joined.AddAll(Take(Array.ConvertAll(wanted, id => rowOf.GetValueOrDefault(id, -1))));
        return joined;
    }

    public Table Take(int[] chosen)
    {
        var taken = new Table(place, chosen.Length);
        foreach (var (name, column) in columns)
        {
            taken.Add(name, () => column.Value.Take(chosen));
        }

        return taken;
    }

    /// <param name="name">The column.</param>
    /// <param name="wantedBy">The option that named it.</param>
    public Column Get(string name, string wantedBy) =>
        Find(name) ?? throw new HelixInputException($"{place} has no column '{name}' for {wantedBy}. Its columns are: {Wording.List(Names)}.");

    public double[] Numbers(string name, string wantedBy)
    {
        var column = Get(name, wantedBy);
        string Example() => ((string[])column.Values).OrderBy(cell => NumberText.IsMissing(cell) || NumberText.IsNumber(cell)).FirstOrDefault("");
        return column.Numbers() ?? throw new HelixInputException(
            $"{place}: column '{column.Name}' holds text, such as '{Example()}', but {wantedBy} needs numbers. Correct it, or choose another column.");
    }
}
