using Helix.Gpu.IO.Containers.Tables;
using Helix.Gpu.IO.Containers.Text;
using Helix.Gpu.IO.Recordings;

namespace Helix.Gpu.IO.Formats.Kilosort;

/// <summary>The folder that Kilosort writes and Phy edits.</summary>
internal sealed class KilosortRecording : NpyFolderRecording
{
    public const string TimesFile = "spike_times.npy";

    private static readonly string[] IdNames = ["clusterid", "id"];

    public KilosortRecording(string folder, SourceOptions options)
        : base(folder, In(folder, TimesFile), ClustersPath(folder))
    {
        string parameters = In(folder, PhyParameters.FileName);
        if (File.Exists(parameters))
        {
            Used.Add(parameters);
            TicksPerSecond = PhyParameters.SampleRate(parameters);
        }

        NeuronIds = DistinctIds(options.Cancellation);
        NeuronColumns = new(folder, NeuronIds.Length);
        NeuronColumns.Add(new Column("id", NeuronIds));
        foreach (string file in ClusterTables(folder))
        {
            AddColumns(file, options);
        }

        bool hasGroups = NeuronColumns.Find("group") is { Values: string[] };
        DefaultFilter = hasGroups ? new("Leaving out noise, by", "group", "!=", "noise") : null;
    }

    public override string Format => "Kilosort or Phy folder";

    public override bool KnowsSampleRate => true;

    public override long[] NeuronIds { get; }

    public override Table NeuronColumns { get; }

    public override bool ListsSilentNeurons => false;

    public override RowFilter? DefaultFilter { get; }

    public override double? TicksPerSecond { get; }

    private static string In(string folder, string name) => System.IO.Path.Combine(folder, name);

    /// <summary>Until Phy has saved clusters, the templates stand for them.</summary>
    private static string ClustersPath(string folder)
    {
        string clusters = In(folder, "spike_clusters.npy");
        string templates = In(folder, "spike_templates.npy");
        return !File.Exists(clusters) && File.Exists(templates) ? templates : clusters;
    }

    /// <summary>Phy rewrites the small tables on every save, so they outrank cluster_info.</summary>
    private static IEnumerable<string> ClusterTables(string folder) => Directory.GetFiles(folder, "cluster_*")
        .Where(file => System.IO.Path.GetExtension(file) is ".tsv" or ".csv")
        .OrderBy(file => file.EndsWith("cluster_info.tsv", StringComparison.Ordinal))
        .ThenBy(file => file, StringComparer.Ordinal);

    private void AddColumns(string file, SourceOptions options)
    {
        var text = new TextTable(file, IdNames, options.Text, options.Warn);
        bool hasIds = text.Header is { } header && header.Any(name => IdNames.Contains(Table.Key(name)));
        if (!hasIds)
        {
            return;
        }

        var table = text.ToTable();
        if (table.FindAny(IdNames)!.Values is not long[] ids)
        {
            throw new HelixInputException($"{file} has a cluster id that is not a whole number. Correct it.");
        }

        Used.Add(file);
        NeuronColumns.AddAll(table.Join(ids, NeuronIds));
    }
}
