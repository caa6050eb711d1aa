using System.Text.RegularExpressions;
using Helix.Gpu.IO.Containers.Npy;
using Helix.Gpu.IO.Containers.Tables;
using Helix.Gpu.Messages;

namespace Helix.Gpu.IO.Formats.Alf;

/// <summary>Files named [_namespace_]object.attribute[_timescale][.extra].ext.</summary>
internal static partial class AlfFolder
{
    /// <summary>An object's .npy and Parquet files by attribute. A timescale stays part of the attribute, so other clocks are other names.</summary>
    public static ILookup<string, string> Files(string folder, string name) => Directory
        .EnumerateFiles(folder, "*", new EnumerationOptions())
        .Order(StringComparer.Ordinal)
        .Select(file => (File: file, Parts: FileName().Match(Path.GetFileName(file)).Groups))
        .Where(entry => entry.Parts[1].Value == name)
        .ToLookup(entry => entry.Parts[2].Value, entry => entry.File);

    public static string Only(string folder, string name, string attribute) => Files(folder, name)[attribute].ToArray() switch
    {
        [var only] => only,
        [] => throw new HelixInputException($"{folder} has no {name}.{attribute}.npy. Download it too."),
        var several => throw new HelixInputException(
            $"{folder} has several files for {name}.{attribute}: {Wording.List(several.Select(Path.GetFileName))}. Move all but one away."),
    };

    /// <summary>An object as a table, with intervals split into _0 and _1 as its Parquet form has them; null if there is none.</summary>
    public static Table? Read(string folder, string name)
    {
        var columns = new List<Column>();
        foreach (var attribute in Files(folder, name))
        {
            string file = Only(folder, name, attribute.Key);
            bool isParquet = file.EndsWith(".pqt", StringComparison.Ordinal);
            columns.AddRange(isParquet ? ParquetColumns(file) : NpyColumns(file, attribute.Key));
        }

        if (columns.Count == 0)
        {
            return null;
        }

        int rows = columns[0].Values.Length;
        if (columns.Find(column => column.Values.Length != rows) is { } odd)
        {
            throw new HelixInputException(
                $"{folder}: {name}.{odd.Name} has {odd.Values.Length:N0} rows, but {name}.{columns[0].Name} has {rows:N0}. "
                + "Download one revision of both.");
        }

        var table = new Table($"{folder}: {name}", rows);
        columns.ForEach(table.Add);
        return table;
    }

    private static Column[] ParquetColumns(string path)
    {
        var table = TableFile.ReadParquet(path);
        return [.. table.Names.Select(name => table.Find(name)!)];
    }

    private static Column[] NpyColumns(string path, string attribute)
    {
        // Arrays of text and objects are not columns that Helix can use.
        if (!NpyFile.HoldsNumbers(path))
        {
            return [];
        }

        using var file = new NpyFile(path);
        bool holdsIntervals = attribute.EndsWith("intervals", StringComparison.Ordinal);
        return file.Shape switch
        {
            [_, 2] when holdsIntervals => [new($"{attribute}_0", file.ColumnOfMatrix(0)), new($"{attribute}_1", file.ColumnOfMatrix(1))],
            [_] or [_, 1] => [file.ToColumn(attribute)],
            _ => [],
        };
    }

    [GeneratedRegex(@"^(?:_[A-Za-z0-9]+_)?([A-Za-z0-9]+)\.(\w+)(?:\.[\w-]+)*\.(?:npy|pqt)$")]
    private static partial Regex FileName();
}
