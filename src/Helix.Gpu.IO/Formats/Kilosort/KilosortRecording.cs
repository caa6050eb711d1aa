using Helix.Gpu.IO.Containers.Tables;
using Helix.Gpu.IO.Containers.Text;
using Helix.Gpu.IO.Recordings;

namespace Helix.Gpu.IO.Formats.Kilosort;

/// <summary>The folder that Kilosort writes and Phy edits.</summary>
internal sealed class KilosortRecording : NpyFolderRecording
{
    private static readonly string[] IdNames = ["clusterid", "id"];

    public KilosortRecording(string folder, SourceOptions options)
        : base(folder, In(folder, "spike_times.npy"), In(folder, File.Exists(In(folder, "spike_clusters.npy")) || !File.Exists(In(folder, "spike_templates.npy")) ? "spike_clusters.npy" : "spike_templates.npy"))
    {
        if (File.Exists(In(folder, "params.py")))
        {
            Used.Add(In(folder, "params.py"));
            TicksPerSecond = PhyParameters.SampleRate(Used[^1]);
        }

        NeuronIds = DistinctIds(options.Cancellation);
        NeuronColumns = new(folder, NeuronIds.Length);
        NeuronColumns.Add(new Column("id", NeuronIds));

        // Phy rewrites the small tables on every save, so they outrank cluster_info.
        var tables = Directory.GetFiles(folder, "cluster_*").Where(file => System.IO.Path.GetExtension(file) is ".tsv" or ".csv");
        foreach (string file in tables.OrderBy(file => file.EndsWith("cluster_info.tsv", StringComparison.Ordinal)).ThenBy(file => file, StringComparer.Ordinal))
        {
            var text = new TextTable(file, IdNames, options.Text, options.Warn);
            if (text.Header?.Any(name => IdNames.Contains(Table.Key(name))) == true && text.ToTable() is var table)
            {
                Used.Add(file);
                NeuronColumns.AddAll(table.Join(table.FindAny(IdNames)!.Values as long[] ?? throw new HelixInputException($"{file} has a cluster id that is not a whole number. Correct it."), NeuronIds));
            }
        }

        DefaultFilter = NeuronColumns.Find("group") is { Values: string[] } ? new("Leaving out noise, by", "group", "!=", "noise") : null;
    }

    public override string Format => "Kilosort or Phy folder";

    public override long[] NeuronIds { get; }

    public override Table NeuronColumns { get; }

    public override bool ListsSilentNeurons => false;

    public override RowFilter? DefaultFilter { get; }

    public override double? TicksPerSecond { get; }

    public static bool IsIn(string folder) => File.Exists(In(folder, "spike_times.npy"));

    private static string In(string folder, string name) => System.IO.Path.Combine(folder, name);
}
