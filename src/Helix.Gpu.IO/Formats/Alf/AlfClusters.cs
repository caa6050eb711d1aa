using Helix.Gpu.IO.Containers.Tables;
using Helix.Gpu.Messages;
using Helix.Gpu.Planning;

namespace Helix.Gpu.IO.Formats.Alf;

/// <summary>
/// The clusters object. An array has a row for each id from 0; a table with a cluster_id has rows for those that it names.
/// </summary>
internal sealed class AlfClusters
{
    private const string Key = "cluster_id";

    /// <param name="parts">The attributes, newest first.</param>
    /// <param name="spiking">The ids that have spikes, ascending.</param>
    /// <param name="warn">Told of a part that does not fit.</param>
    public AlfClusters(List<Table> parts, long[] spiking, Action<string> warn)
    {
        var covering = parts.Where(part => part.Find(Key) is null && spiking[0] >= 0 && part.Rows > spiking[^1]).ToList();
        if (covering.Count > 0)
        {
            int rows = Limits.CheckNeurons(UsualLength(covering), covering[0].Place);
            Ids = [.. Enumerable.Range(0, rows).Select(row => (long)row)];
            ListsSilent = true;
        }
        else
        {
            long[] named = [.. parts.Select(part => part.Find(Key)).OfType<Column>().Take(1).SelectMany(SideTables.Keys).OfType<long>()];
            Ids = [.. spiking.Union(named).Order()];
            bool namesEveryRow = named.Length == Ids.Length && Ids[^1] == Ids.Length - 1;
            ListsSilent = namesEveryRow || Ids.Length > spiking.Length;
        }

        foreach (var part in parts)
        {
            if (part.Find(Key) is { } key)
            {
                Tables.Add(SideTables.Join(part, SideTables.Keys(key), Ids, warn));
            }
            else if (covering.Contains(part) && part.Rows == Ids.Length)
            {
                Tables.Add(part);
            }
            else
            {
                warn($"Passed over {part.Place}: it has {Wording.Count(part.Rows, "row")} and no {Key}, "
                    + $"but the clusters run from {Ids[0]} to {Ids[^1]}.");
            }
        }
    }

    public long[] Ids { get; }

    public bool ListsSilent { get; }

    /// <summary>Each has a row for each of <see cref="Ids"/>.</summary>
    public List<Table> Tables { get; } = [];

    /// <summary>The commonest length in the newest revision.</summary>
    private static int UsualLength(List<Table> parts)
    {
        string? newest = Path.GetDirectoryName(parts[0].Place);
        var current = parts.Where(part => Path.GetDirectoryName(part.Place) == newest);
        return current.CountBy(part => part.Rows).MaxBy(length => length.Value).Key;
    }
}
