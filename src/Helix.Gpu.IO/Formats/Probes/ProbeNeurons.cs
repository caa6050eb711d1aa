using Helix.Gpu.IO.Containers.Tables;
using Helix.Gpu.IO.Recordings;
using Helix.Gpu.Planning;

namespace Helix.Gpu.IO.Formats.Probes;

/// <summary>The neurons of several probes in one list. A neuron's id is its probe's index × <see cref="Stride"/> + its own id.</summary>
internal sealed class ProbeNeurons
{
    private const long LeastStride = 100_000;
    private const double LargestId = 1e12;

    public ProbeNeurons(RawRecording[] probes, string place)
    {
        int count = Limits.CheckNeurons(probes.Sum(probe => probe.NeuronIds.Length), place);
        long[] original = [.. probes.SelectMany(probe => probe.NeuronIds)];
        double span = (double)Math.Max(0, original.Max()) - Math.Min(0, original.Min());
        if (span >= LargestId)
        {
            throw new HelixInputException(
                $"The ids of {place} are too large to keep the probes apart. Number the clusters below {LargestId:N0}.");
        }

        Stride = SorterIds.Stride(span, LeastStride);
        long[] indices = [.. probes.SelectMany((probe, index) => probe.NeuronIds.Select(_ => (long)index))];
        Ids = [.. indices.Zip(original, (index, id) => index * Stride + id)];
        Columns = new(place, count);
        Columns.Add(new Column("id", Ids));
        foreach (string name in probes.SelectMany(probe => probe.NeuronColumns.Names).Distinct())
        {
            Columns.Add(name, () => SideTables.Gather(name, [.. probes.SelectMany(probe => Cells(probe.NeuronColumns, name))]));
        }

        string[] names = Names(probes);
        Columns.Prevail(new("probe", Array.ConvertAll(indices, index => names[index])));
        Columns.Prevail(new("probe_index", indices));
        Columns.Prevail(new("original_id", original));
    }

    public long Stride { get; }

    public long[] Ids { get; }

    public Table Columns { get; }

    private static IEnumerable<(Column?, int)> Cells(Table table, string name)
    {
        var column = table.Names.Contains(name) ? table.Find(name) : null;
        return Enumerable.Range(0, table.Rows).Select(row => (column, row));
    }

    /// <summary>The last part of each path that tells them all apart: imec0 for imec0/kilosort. Failing that, the paths.</summary>
    private static string[] Names(RawRecording[] probes)
    {
        string[][] parts = Array.ConvertAll(probes, probe =>
            Path.GetFullPath(probe.Path).Split(Path.DirectorySeparatorChar, StringSplitOptions.RemoveEmptyEntries));
        for (int back = 1; back <= parts.Min(path => path.Length); back++)
        {
            string[] names = Array.ConvertAll(parts, path => path[^back]);
            if (names.Distinct().Count() == names.Length)
            {
                return names;
            }
        }

        return Array.ConvertAll(probes, probe => probe.Path);
    }
}
