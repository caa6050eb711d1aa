using Helix.Gpu.IO.Containers.Npy;
using Helix.Gpu.IO.Containers.Tables;
using Helix.Gpu.Messages;

namespace Helix.Gpu.IO.Formats.Alf;

/// <summary>The files in one folder that hold an attribute of an object. There should be one.</summary>
internal sealed record AlfAttribute(string Layer, string Owner, string Name, string[] Files)
{
    public string File => Files is [var only]
        ? only
        : throw new HelixInputException(
            $"{Layer} has several files for {Owner}.{Name}: {Wording.List(Files.Select(Path.GetFileName))}. Move all but one away.");

    /// <summary>Those of the attributes that are columns or tables. Any that cannot be read is passed over with a warning.</summary>
    public static List<Table> ReadAll(IEnumerable<AlfAttribute> attributes, Action<string> warn) =>
        [.. attributes.Select(attribute => SideTables.TryRead(attribute.Files[0], attribute.Read, warn)).OfType<Table>()];

    /// <summary>With intervals split into _0 and _1, as their Parquet form has them; null for an array that is no column.</summary>
    private Table? Read()
    {
        if (File.EndsWith(".pqt", StringComparison.Ordinal))
        {
            return TableFile.ReadParquet(File);
        }

        using var file = new NpyFile(File);
        bool holdsIntervals = Name.EndsWith("intervals", StringComparison.Ordinal);
        Column[] columns = file.Array.Shape switch
        {
            _ when !file.Array.HoldsNumbers && !file.Array.HoldsText => [],
            [_, 2] when holdsIntervals => [new($"{Name}_0", file.ColumnOfMatrix(0)), new($"{Name}_1", file.ColumnOfMatrix(1))],
            [_] or [_, 1] => [file.Array.ToColumn(Name)],
            _ => [],
        };
        if (columns.Length == 0)
        {
            return null;
        }

        var table = new Table(File, columns[0].Values.Length);
        Array.ForEach(columns, table.Add);
        return table;
    }
}
