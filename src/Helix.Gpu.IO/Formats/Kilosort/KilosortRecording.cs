using Helix.Gpu.IO.Containers.Tables;
using Helix.Gpu.IO.Recordings;

namespace Helix.Gpu.IO.Formats.Kilosort;

/// <summary>The folder that Kilosort writes and Phy edits.</summary>
internal sealed class KilosortRecording : NpyFolderRecording
{
    public const string TimesFile = "spike_times.npy";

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
        SideTables.Overlay(NeuronColumns, ReadPhyTables(PhyTables.In(folder), options));
        DefaultFilter = PhyTables.NoiseFilter(NeuronColumns);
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
}
