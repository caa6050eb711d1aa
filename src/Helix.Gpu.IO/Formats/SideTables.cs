using Helix.Gpu.IO.Containers.Tables;
using Helix.Gpu.IO.Containers.Text;
using Helix.Gpu.Messages;

namespace Helix.Gpu.IO.Formats;

/// <summary>The tables that lie beside a sorter's spikes. None of their faults stops the spikes from being read.</summary>
internal static class SideTables
{
    /// <summary>Null, after a warning, if the table cannot be read.</summary>
    public static T? TryRead<T>(string path, Func<T?> read, Action<string> warn, string consequence = "")
        where T : class
    {
        try
        {
            return read();
        }
        catch (HelixInputException fault)
        {
            warn($"Passed over {Path.GetFileName(path)}{consequence}: {fault.Message}");
            return null;
        }
    }

    /// <summary>Each row's id; null for a row that has none.</summary>
    public static long?[] Keys(Column column)
    {
        return [.. Enumerable.Range(0, column.Values.Length).Select(KeyOf)];

        long? KeyOf(int row)
        {
            if (column.Values is long[] integers)
            {
                return integers[row];
            }

            bool isNumber = NumberText.TryParse(column.Text(row), DecimalMark.Point, out double number);
            return isNumber && double.IsInteger(number) && Math.Abs(number) < 1L << 53 ? (long)number : null;
        }
    }

    /// <summary>
    /// A row for each wanted id. Where an id has several the last counts, as in Phy; where it has none the cells are missing.
    /// </summary>
    public static Table Join(Table table, long?[] keys, long[] wanted, Action<string> warn)
    {
        var rowOf = new Dictionary<long, int>();
        var repeated = new SortedSet<long>();
        for (int row = 0; row < keys.Length; row++)
        {
            if (keys[row] is { } id && !rowOf.TryAdd(id, row))
            {
                rowOf[id] = row;
                repeated.Add(id);
            }
        }

        if (keys.Count(key => key is null) is > 0 and int without)
        {
            warn($"{table.Place}: passed over {Wording.Count(without, "row")} whose cluster id is not a whole number.");
        }

        if (repeated.Count > 0)
        {
            warn($"{table.Place} has several rows for cluster {Wording.List(repeated, 8)}. The last counts.");
        }

        return table.Take(Array.ConvertAll(wanted, id => rowOf.GetValueOrDefault(id, -1)));
    }

    /// <summary>Adds the columns of tables with the same rows. Each cell comes from the first table that has a value for it.</summary>
    public static void Overlay(Table target, IReadOnlyList<Table> tables)
    {
        foreach (string name in tables.SelectMany(table => table.Names).Distinct())
        {
            target.Add(name, () =>
            {
                Column[] columns = [.. tables.Where(table => table.Names.Contains(name)).Select(table => table.Find(name)!)];
                Column FirstWithValue(int row) => Array.Find(columns, column => !IsMissing(column, row)) ?? columns[0];
                return Gather(name, [.. Enumerable.Range(0, target.Rows).Select(row => ((Column?)FirstWithValue(row), row))]);
            });
        }
    }

    /// <summary>A column of cells from others, in the narrowest type that holds them all. A cell of no column is missing.</summary>
    public static Column Gather(string name, (Column? Column, int Row)[] cells)
    {
        if (cells.All(cell => cell.Column?.Values is long[]))
        {
            bool isBoolean = cells.All(cell => cell.Column!.IsBoolean);
            return new(name, Array.ConvertAll(cells, cell => ((long[])cell.Column!.Values)[cell.Row]), isBoolean);
        }

        if (cells.Any(cell => cell.Column?.Values is string[]))
        {
            return new(name, Array.ConvertAll(cells, cell => cell.Column switch
            {
                null => "",
                { Values: double[] reals } when double.IsNaN(reals[cell.Row]) => "",
                var column => column.Text(cell.Row),
            }));
        }

        return new(name, Array.ConvertAll(cells, cell => cell.Column?.Values switch
        {
            long[] integers => integers[cell.Row],
            double[] reals => reals[cell.Row],
            _ => double.NaN,
        }));
    }

    private static bool IsMissing(Column column, int row) => column.Values switch
    {
        double[] reals => double.IsNaN(reals[row]),
        string[] texts => NumberText.IsMissing(texts[row]),
        _ => false,
    };
}
