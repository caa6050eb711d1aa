using Helix.Gpu.IO.Containers.Arrays;
using Helix.Gpu.IO.Containers.Hdf5;
using Helix.Gpu.IO.Containers.Tables;

namespace Helix.Gpu.IO.Formats.Nwb;

/// <summary>Where units were recorded, which NWB keeps in the table of electrodes.</summary>
internal static class Electrodes
{
    private const string Group = "general/extracellular_ephys/electrodes";
    private static readonly string[] Borrowed = ["location", "group_name", "x", "y", "z", "rel_x", "rel_y", "rel_z"];

    /// <summary>Gives the units their electrodes' area and position, where they have no such column of their own.</summary>
    public static void AddTo(Table units, Hdf5File file, string unitsGroup, Action<string> warn)
    {
        if (!file.IsDataset($"{Group}/id"))
        {
            return;
        }

        try
        {
            long[] ids = file.Dataset($"{Group}/id").Vector().ToIntegers();
            if (RowsOfEachUnit(units, file, unitsGroup, ids) is not { } rows)
            {
                return;
            }

            var electrodes = NwbTable.Read(file, Group, ids.Length);
            foreach (string name in Borrowed.Intersect(electrodes.Names).Except(units.Names))
            {
                units.Add(Join(electrodes.Find(name)!, rows));
            }
        }
        catch (HelixInputException fault)
        {
            warn($"The units get no location from their electrodes. {fault.Message}");
        }
    }

    /// <summary>Null if the units do not name their electrodes.</summary>
    private static int[][]? RowsOfEachUnit(Table units, Hdf5File file, string group, long[] electrodeIds)
    {
        string path = $"{group}/electrodes";
        if (file.IsDataset(path) && (!file.Dataset(path).HasAttribute("table") || file.RefersTo(path, "table", Group)))
        {
            return RowsOfRegion(file, path, units.Rows, electrodeIds.Length);
        }

        // The Allen Institute's files name one electrode by its id instead.
        if (units.Find("peak_channel_id")?.Values is not long[] peaks)
        {
            return null;
        }

        var rowsOf = Enumerable.Range(0, electrodeIds.Length).ToLookup(row => electrodeIds[row]);
        return Array.ConvertAll(peaks, id => rowsOf[id].ToArray());
    }

    private static int[][] RowsOfRegion(Hdf5File file, string path, int units, int electrodes)
    {
        var stored = file.Dataset(path).Vector();
        int[] rows = Array.ConvertAll(stored.ToIntegers(), row => row >= 0 && row < electrodes
            ? (int)row
            : throw new HelixInputException($"{stored.Place} points to row {row} of {electrodes:N0} electrodes. Write the file again."));
        if (!file.IsDataset($"{path}_index"))
        {
            stored.Expect(units, "one for each unit");
            return [.. rows.Chunk(1)];
        }

        var index = file.Dataset($"{path}_index").Vector().Expect(units, "one for each unit");
        long[] offsets = [0, .. index.ToIntegers()];
        RaggedOffsets.Check(offsets, rows.Length, index.Place, firstIndex: -1);
        return [.. Enumerable.Range(0, units).Select(unit => rows[(int)offsets[unit]..(int)offsets[unit + 1]])];
    }

    /// <summary>Where a unit's electrodes disagree, text names them all, as in CA1+DG, and a number is missing.</summary>
    private static Column Join(Column column, int[][] rows)
    {
        if (column.Values is string[])
        {
            return new(column.Name, Array.ConvertAll(rows, own => string.Join('+', own.Select(column.Text).Distinct().Order(StringComparer.Ordinal))));
        }

        double[] numbers = column.Numbers()!;
        return new(column.Name, Array.ConvertAll(rows, own => own.Select(row => numbers[row]).Distinct().ToArray() is [var only] ? only : double.NaN));
    }
}
