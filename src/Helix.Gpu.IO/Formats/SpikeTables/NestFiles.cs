using Helix.Gpu.IO.Containers.Tables;
using Helix.Gpu.IO.Containers.Text;
using Helix.Gpu.IO.Recordings;
using Helix.Gpu.Messages;

namespace Helix.Gpu.IO.Formats.SpikeTables;

/// <summary>Tells NEST's spikes from what its other recorders write into the same folder.</summary>
internal static class NestFiles
{
    /// <summary>Leaves out the files of voltmeters and their like, with a warning. It refuses if no other is left.</summary>
    public static TextTable[] OnlySpikes(TextTable[] tables, SourceOptions options)
    {
        if (options.Columns is not null && tables.Length == 1)
        {
            return tables;
        }

        bool hasGdf = Array.Exists(tables, IsGdf);
        var meters = Array.FindAll(tables, table => table.Header is { } header
            ? HasMeterHeader(table, header)
            : IsDat(table) && (hasGdf || (options.Columns is null && HasMeterRows(table))));
        if (meters.Length == tables.Length)
        {
            throw new HelixInputException(
                $"{meters[0].Path} has more columns than a sender and a time, so it looks like the samples of a NEST voltmeter or "
                + $"multimeter, not spikes. Give the spike recorder's files; or, if these are spikes, name the {OptionName.Columns}.");
        }

        if (meters.Length > 0)
        {
            string names = Wording.List(meters.Select(table => Path.GetFileName(table.Path)), 5);
            options.Warn($"Passed over {names}: the samples of a NEST voltmeter, multimeter or other recorder are not spikes.");
        }

        return [.. tables.Except(meters)];
    }

    public static bool IsGdf(TextTable table) => table.Path.EndsWith(".gdf", StringComparison.OrdinalIgnoreCase);

    private static bool IsDat(TextTable table) => table.Path.EndsWith(".dat", StringComparison.OrdinalIgnoreCase);

    private static bool HasMeterHeader(TextTable table, string[] header)
    {
        string[] keys = [.. header.Select(Table.Key).Where(key => key is not ("" or "timeoffset" or "population"))];
        if (keys.Contains("vm") && keys.Any(key => key is "sender" or "senders"))
        {
            return true;
        }

        bool isFromNest = IsDat(table) || table.FirstLines[0].StartsWith("# NEST", StringComparison.Ordinal);
        return isFromNest && keys is ["sender", "timems" or "timestep", .. var more] && more.Except(SpikeColumns.TrialNames).Any();
    }

    private static bool HasMeterRows(TextTable table) =>
        table.Sample is [var first, ..] && first.Count(NumberText.IsNumber) > 2 && !first[0].Contains('.');
}
