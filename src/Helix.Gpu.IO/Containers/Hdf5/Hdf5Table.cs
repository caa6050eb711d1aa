using System.Globalization;
using Helix.Gpu.IO.Containers.Tables;

namespace Helix.Gpu.IO.Containers.Hdf5;

/// <summary>A group with a dataset for each column.</summary>
internal static class Hdf5Table
{
    /// <summary>Every dataset that is a plain column.</summary>
    public static Table Read(Hdf5File file, string group, int rows, params string[] except)
    {
        var table = Empty(file, group, rows);
        foreach (string name in file.Children(group))
        {
            if (!except.Contains(name) && file.IsDataset($"{group}/{name}"))
            {
                Add(table, name, file.Dataset($"{group}/{name}"));
            }
        }

        return table;
    }

    /// <summary>With no column yet, but a note of each broken link.</summary>
    public static Table Empty(Hdf5File file, string group, int rows)
    {
        var table = new Table($"{file.Path}: /{group}", rows);
        foreach (string name in file.BrokenLinks(group))
        {
            table.PassOver(name, "is a link whose target is missing");
        }

        return table;
    }

    /// <summary>Adds a dataset that has a number or a text for each row. Of any other, the table notes why it is no column.</summary>
    public static void Add(Table table, string name, Hdf5Dataset dataset)
    {
        if (!dataset.IsVector || dataset.Length != table.Rows)
        {
            string[] extents = Array.ConvertAll(dataset.Shape, extent => extent.ToString(CultureInfo.InvariantCulture));
            table.PassOver(name, $"is {string.Join(" × ", extents)}, not one value for each of the {table.Rows:N0} rows");
        }
        else if (!dataset.IsText && !dataset.IsNumeric)
        {
            table.PassOver(name, "holds references or records, not numbers or text");
        }
        else
        {
            table.Add(name, () => dataset.ToColumn(name));
        }
    }
}
