using System.Text;
using Helix.Gpu.IO.Containers.Text;
using Helix.Gpu.IO.Containers.Unicode;
using Helix.Gpu.Messages;

namespace Helix.Gpu.IO.Containers.Tables;

/// <summary>Named columns of one length, each read when it is first wanted.</summary>
internal sealed class Table(string place, int rows)
{
    private readonly OrderedDictionary<string, Lazy<Column>> columns = [];
    private readonly Dictionary<string, string> passedOver = [];

    /// <summary>Names the table in messages.</summary>
    public string Place => place;

    public int Rows => rows;

    public IEnumerable<string> Names => columns.Keys;

    public void Add(string name, Func<Column> read)
    {
        columns.TryAdd(name, new(read));
        passedOver.Remove(name);
    }

    public void Add(Column column) => Add(column.Name, () => column);

    /// <summary>Notes why something in the source is no column, as a predicate, for whoever asks for it.</summary>
    public void PassOver(string name, string why)
    {
        if (!columns.ContainsKey(name))
        {
            passedOver[name] = why;
        }
    }

    /// <summary>Adds a column of Helix's own. One that has its name already gets the prefix source_.</summary>
    public void Prevail(Column column)
    {
        if (columns.Remove(column.Name, out var other))
        {
            Add($"source_{column.Name}", () => other.Value.Renamed($"source_{column.Name}"));
        }

        Add(column);
    }

    /// <summary>A name without its letter case, accents, spaces and punctuation: "Start Time (s)" is starttimes.</summary>
    public static string Key(string name)
    {
        var key = new StringBuilder();
        foreach (char character in CanonicalText.Of(name))
        {
            if (char.IsLetterOrDigit(character))
            {
                key.Append(char.ToLowerInvariant(character));
            }
        }

        return key.ToString();
    }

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
            passedOver.Remove(name);
        }

        NotePassedOver(other);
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

        taken.NotePassedOver(this);
        return taken;
    }

    /// <param name="name">The column.</param>
    /// <param name="wantedBy">The option that named it.</param>
    /// <param name="offer">A sentence that lists the columns to choose from; null lists all.</param>
    public Column Get(string name, string wantedBy, Func<string>? offer = null)
    {
        // An exact name outranks one that is merely alike.
        if (!passedOver.ContainsKey(name) && Find(name) is { } column)
        {
            return column;
        }

        string others = offer?.Invoke() ?? $"Its columns are: {Wording.List(Names)}.";
        throw new HelixInputException(passedOver.Keys.FirstOrDefault(other => Key(other) == Key(name)) is { } unusable
            ? $"{place}: column '{unusable}' {passedOver[unusable]}, so {wantedBy} cannot use it. {others}"
            : $"{place} has no column '{name}' for {wantedBy}. {others}");
    }

    /// <summary>A column of times, in seconds. Text that gives its numbers another unit of time is converted.</summary>
    public double[] Numbers(string name, string wantedBy)
    {
        var column = Get(name, wantedBy);
        if (column.TextNumbers is not { } inText)
        {
            return column.Numbers() ?? throw HoldsText(column, wantedBy);
        }

        return inText.Seconds() ?? throw new HelixInputException(
            $"{place}: column '{column.Name}' is in {inText.Unit}, which is not a time, but {wantedBy} needs seconds. Choose another column.");
    }

    public HelixInputException HoldsText(Column column, string wantedBy)
    {
        string example = ((string[])column.Values).OrderBy(cell => TextNumbers.IsMissing(cell) || NumberText.IsNumber(cell)).FirstOrDefault("");
        return new($"{place}: column '{column.Name}' holds text, such as '{example}', but {wantedBy} needs numbers. Correct it, or choose another column.");
    }

    private void NotePassedOver(Table other)
    {
        foreach (var (name, why) in other.passedOver)
        {
            PassOver(name, why);
        }
    }
}
