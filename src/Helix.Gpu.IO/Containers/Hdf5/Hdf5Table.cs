using Helix.Gpu.IO.Containers.Tables;

namespace Helix.Gpu.IO.Containers.Hdf5;

/// <summary>A group with a dataset for each column.</summary>
internal static class Hdf5Table
{
    /// <summary>The plain columns: numbers or text, one to a row. Ragged, reference and compound columns are passed over.</summary>
    public static Table Read(Hdf5File file, string group, int rows, params string[] except)
    {
        var table = new Table($"{file.Path}: /{group}", rows);
        string[] children = file.Children(group);
        string[]? listed = file.TextsAttribute(group, "colnames");
        foreach (string name in children)
        {
            bool isRagged = children.Contains($"{name}_index");
            bool indexesAnother = name.EndsWith("_index", StringComparison.Ordinal) && children.Contains(name[..^"_index".Length]);
            bool isColumn = listed is null ? !indexesAnother : name == "id" || listed.Contains(name);
            if (isRagged || !isColumn || except.Contains(name) || !file.IsDataset($"{group}/{name}"))
            {
                continue;
            }

            var dataset = file.Dataset($"{group}/{name}");
            if (dataset.IsVector && dataset.Length == rows && (dataset.IsText || dataset.IsNumeric))
            {
                table.Add(name, () => dataset.ToColumn(name));
            }
        }

        return table;
    }
}
