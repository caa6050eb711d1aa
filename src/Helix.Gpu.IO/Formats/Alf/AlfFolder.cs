using System.Text.RegularExpressions;
using Helix.Gpu.IO.Containers.Npy;
using Helix.Gpu.IO.Containers.Tables;
using Helix.Gpu.Messages;

namespace Helix.Gpu.IO.Formats.Alf;

/// <summary>Files named [_namespace_]object.attribute[_timescale][.extra].ext.</summary>
internal static partial class AlfFolder
{
    /// <summary>An object's .npy and Parquet files by attribute. A timescale stays part of the attribute, so other clocks are other names.</summary>
    public static ILookup<string, string> Files(string folder, string name) => Directory.EnumerateFiles(folder, "*", new EnumerationOptions()).Order(StringComparer.Ordinal)
        .Select(file => (File: file, Parts: FileName().Match(Path.GetFileName(file)).Groups))
        .Where(entry => entry.Parts[1].Value == name).ToLookup(entry => entry.Parts[2].Value, entry => entry.File);

    public static string Only(string folder, string name, string attribute) => Files(folder, name)[attribute].ToArray() switch
    {
        [var only] => only,
        [] => throw new HelixInputException($"{folder} has no {name}.{attribute}.npy. Download it too."),
        var several => throw new HelixInputException($"{folder} has several files for {name}.{attribute}: {Wording.List(several.Select(Path.GetFileName))}. Move all but one away."),
    };

    /// <summary>An object as a table, with intervals split into _0 and _1 as its Parquet form has them; null if there is none.</summary>
    public static Table? Read(string folder, string name)
    {
        var columns = new List<Column>();
        foreach (var attribute in Files(folder, name))
        {
            string file = Only(folder, name, attribute.Key);
            columns.AddRange(file.EndsWith(".pqt", StringComparison.Ordinal) && TableFile.ReadParquet(file) is var table ? table.Names.Select(column => table.Find(column)!) : Columns(file, attribute.Key));
        }

        if (columns.Find(column => column.Values.Length != columns[0].Values.Length) is { } odd)
        {
            throw new HelixInputException($"{folder}: {name}.{odd.Name} has {odd.Values.Length:N0} rows, but {name}.{columns[0].Name} has {columns[0].Values.Length:N0}. Download one revision of both.");
        }

        var all = columns.Count > 0 ? new Table($"{folder}: {name}", columns[0].Values.Length) : null;
        columns.ForEach(column => all!.Add(column));
        return all;
    }

    private static Column[] Columns(string path, string attribute)
    {
        // Arrays of text and objects are not columns that Helix can use.
        using var file = NpyFile.HoldsNumbers(path) ? new NpyFile(path) : null;
        return file switch
        {
            { Shape: [_, 2] } when attribute.EndsWith("intervals", StringComparison.Ordinal) => [new($"{attribute}_0", file.ColumnOfMatrix(0)), new($"{attribute}_1", file.ColumnOfMatrix(1))],
            { Shape: [_] or [_, 1] } => [file.ToColumn(attribute)],
            _ => [],
        };
    }

    [GeneratedRegex(@"^(?:_[A-Za-z0-9]+_)?([A-Za-z0-9]+)\.(\w+)(?:\.[\w-]+)*\.(?:npy|pqt)$")]
    private static partial Regex FileName();
}
