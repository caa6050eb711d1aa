using Helix.Gpu.IO.Containers.Hdf5;
using Helix.Gpu.IO.Containers.Tables;

namespace Helix.Gpu.IO.Formats.Nwb;

/// <summary>One of NWB's tables, whose datasets may be ragged, or point into others.</summary>
internal static class NwbTable
{
    private const string IndexSuffix = "_index";

    public static Table Read(Hdf5File file, string group, int rows)
    {
        var table = Hdf5Table.Empty(file, group, rows);
        string[] children = file.Children(group);
        string[]? listed = file.TextsAttribute(group, "colnames");
        bool IsIndex(string name) => children.Contains(name) && IsIndexOfAnother(file, group, name, children, listed);
        foreach (string name in children)
        {
            bool isColumn = listed is null ? !IsIndex(name) : name == "id" || listed.Contains(name);
            if (!isColumn || !file.IsDataset($"{group}/{name}"))
            {
                continue;
            }

            var dataset = file.Dataset($"{group}/{name}");
            if (IsIndex(name + IndexSuffix))
            {
                table.PassOver(name, "is ragged: each row holds a list, not one value");
            }
            else if (file.TextAttribute($"{group}/{name}", "neurodata_type") == "EnumData" && dataset.IsVector && dataset.Length == rows)
            {
                table.Add(name, () => ReadEnumData(file, $"{group}/{name}", name));
            }
            else
            {
                Hdf5Table.Add(table, name, dataset);
            }
        }

        return table;
    }

    /// <summary>Its type decides. In a file that gives no types, an index is what the table does not list as a column.</summary>
    private static bool IsIndexOfAnother(Hdf5File file, string group, string name, string[] children, string[]? listed)
    {
        if (!name.EndsWith(IndexSuffix, StringComparison.Ordinal) || !children.Contains(name[..^IndexSuffix.Length]))
        {
            return false;
        }

        return file.TextAttribute($"{group}/{name}", "neurodata_type") is { } type ? type == "VectorIndex" : listed?.Contains(name) != true;
    }

    /// <summary>It holds positions in its elements.</summary>
    private static Column ReadEnumData(Hdf5File file, string path, string name)
    {
        var stored = file.Dataset(path);
        var elements = file.ReferencedDataset(path, "elements") ?? file.Dataset($"{path}_elements");
        int[] positions = Array.ConvertAll(stored.Vector().ToIntegers(), position => position >= 0 && position < elements.Length
            ? (int)position
            : throw new HelixInputException($"{stored.Place} points to element {position}, but has only {elements.Length:N0}. Write the file again."));
        return elements.ToColumn(name).Take(positions);
    }
}
