using Helix.Gpu.IO.Containers.Tables;
using Helix.Gpu.IO.Containers.Text;
using Helix.Gpu.IO.Recordings;

namespace Helix.Gpu.IO.Formats.Kilosort;

/// <summary>The cluster_*.tsv tables in which Kilosort and Phy keep labels.</summary>
/// <param name="ids">The recording's clusters.</param>
/// <param name="countSpikes">For each of them. It takes a pass over the spikes.</param>
/// <param name="options">For text, and for warnings.</param>
internal sealed class PhyTables(long[] ids, Func<long[]> countSpikes, SourceOptions options)
{
    private const string Group = "group";

    private static readonly string[] IdNames = ["clusterid", "id"];

    /// <summary>The files that gave columns.</summary>
    public List<string> Used { get; } = [];

    public static IEnumerable<string> In(string folder) =>
        Directory.GetFiles(folder, "cluster_*").Where(file => Path.GetExtension(file) is ".tsv" or ".csv");

    public static RowFilter? NoiseFilter(Table neurons) =>
        neurons.Find(Group) is { Values: string[] } ? new("Leaving out noise, by", Group, "!=", "noise") : null;

    /// <summary>A table for each usable file, with a row for each cluster. The small tables come first, as Phy reads only them.</summary>
    public List<Table> Read(IEnumerable<string> files)
    {
        var tables = new List<Table>();
        var ranked = files.OrderBy(IsSummary).ThenBy(file => Path.GetFileName(file) != "cluster_group.tsv");
        foreach (string file in ranked.ThenBy(file => file, StringComparer.Ordinal))
        {
            string consequence = MayLabelNoise(file) ? ", so no cluster is left out as noise by its labels" : "";
            if (SideTables.TryRead(file, () => Read(file), options.Warn, consequence) is { } table)
            {
                tables.Add(table);
                Used.Add(file);
            }
        }

        return tables;
    }

    private static bool IsSummary(string file) => Path.GetFileNameWithoutExtension(file) == "cluster_info";

    private static bool MayLabelNoise(string file) =>
        IsSummary(file) || Path.GetFileNameWithoutExtension(file) is "cluster_group" or "cluster_groups";

    private Table? Read(string file)
    {
        var text = new TextTable(file, IdNames, options.Text, options.Warn);
        string[] names = Array.ConvertAll(text.Header ?? [], Table.Key);
        if (!names.Any(IdNames.Contains))
        {
            return MayLabelNoise(file) || names.Contains(Group)
                ? throw new HelixInputException($"{file} has no column named cluster_id. Correct its first line.")
                : null;
        }

        var table = text.ToTable();
        long?[] keys = SideTables.Keys(table.FindAny(IdNames)!);
        if (IsSummary(file) && Disagreement(table, keys) is { } reason)
        {
            throw new HelixInputException($"{file} is from an earlier sorting: {reason}. Save again in Phy, or remove it.");
        }

        return SideTables.Join(table, keys, ids, options.Warn);
    }

    /// <summary>How a table contradicts the spikes; null if it does not. Missing rows and cells contradict nothing.</summary>
    private string? Disagreement(Table table, long?[] keys)
    {
        double[]? stated = table.Find("n_spikes")?.Numbers();
        long[]? counts = stated is null ? null : countSpikes();
        for (int row = 0; row < keys.Length; row++)
        {
            if (keys[row] is not { } id)
            {
                continue;
            }

            int position = Array.BinarySearch(ids, id);
            double count = stated?[row] ?? double.NaN;
            if (position < 0 && count != 0)
            {
                return $"it lists cluster {id}, which has no spikes";
            }

            if (position >= 0 && !double.IsNaN(count) && count != counts![position])
            {
                return $"it gives cluster {id} {count:N0} spikes, not {counts[position]:N0}";
            }
        }

        return null;
    }
}
