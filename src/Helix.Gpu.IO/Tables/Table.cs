namespace Helix.Gpu.IO.Tables;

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

    /// <summary>The column of this name, or else the only one that differs from it in letter case.</summary>
    public Column? Find(string name) => columns.TryGetValue(name, out var exact)
        ? exact.Value
        : Names.Where(other => other.Equals(name, StringComparison.OrdinalIgnoreCase)).ToArray() is [var only] ? columns[only].Value : null;

    /// <param name="name">The column.</param>
    /// <param name="wantedBy">The option that named it.</param>
    public Column Get(string name, string wantedBy) =>
        Find(name) ?? throw new HelixInputException($"{place} has no column '{name}' for {wantedBy}. Its columns are: {Wording.List(Names)}.");

    public double[] Numbers(string name, string wantedBy) =>
        Get(name, wantedBy).Numbers() ?? throw new HelixInputException($"{place}: column '{name}' holds text, but {wantedBy} needs numbers. Choose another column.");
}
