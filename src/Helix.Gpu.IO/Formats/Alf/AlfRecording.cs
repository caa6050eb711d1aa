using Helix.Gpu.IO.Containers.Tables;
using Helix.Gpu.IO.Formats.Kilosort;
using Helix.Gpu.IO.Recordings;
using Helix.Gpu.Messages;

namespace Helix.Gpu.IO.Formats.Alf;

/// <summary>A probe's ALF folder. Its trials lie in it, or in a folder above.</summary>
internal sealed class AlfRecording : NpyFolderRecording
{
    private const int FoldersUp = 3;

    private readonly Table? trials;

    public AlfRecording(string path, AlfFolder folder, SourceOptions options)
        : base(path, folder.Get("spikes", "times").File, folder.Get("spikes", "clusters").File)
    {
        if (folder.Later.FirstOrDefault(layer => AlfFolder.AttributesIn(layer, "spikes").Any()) is { } later)
        {
            options.Warn($"{later} holds a newer revision of the spikes than {path}. Give {folder.Root} for the newest.");
        }

        var clusters = new AlfClusters(Read(folder.Attributes("clusters"), options.Warn), DistinctIds(options.Cancellation), options.Warn);
        NeuronIds = clusters.Ids;
        ListsSilentNeurons = clusters.ListsSilent;
        NeuronColumns = new($"{path}: clusters", NeuronIds.Length);
        NeuronColumns.Add(new Column("id", NeuronIds));
        SideTables.Overlay(NeuronColumns, [.. ReadPhyTables(LabelFiles(folder, options.Warn), options), .. clusters.Tables]);
        DefaultFilter = PhyTables.NoiseFilter(NeuronColumns);
        trials = JoinTrials(Read(FindTrials(folder), options.Warn), options.Warn);
    }

    public override string Format => "ALF folder";

    public override long[] NeuronIds { get; }

    public override Table NeuronColumns { get; }

    public override bool ListsSilentNeurons { get; }

    public override RowFilter? DefaultFilter { get; }

    public override IReadOnlyList<string> TrialTables => trials is null ? [] : ["trials"];

    public override TrialTable ReadTrials(string name) => Recordings.TrialTables.Of(trials!);

    /// <summary>Phy saves labels beside the spikes' clusters, so those in an older folder are of other clusters.</summary>
    private static string[] LabelFiles(AlfFolder folder, Action<string> warn)
    {
        string sorting = folder.Get("spikes", "clusters").Layer;
        int current = Array.IndexOf(folder.Layers, sorting) + 1;
        string[] files = [.. folder.Layers[..current].SelectMany(PhyTables.In).DistinctBy(System.IO.Path.GetFileName)];
        var older = folder.Layers[current..].SelectMany(PhyTables.In);
        if (older.ExceptBy(files.Select(System.IO.Path.GetFileName), System.IO.Path.GetFileName).ToArray() is [_, ..] unused)
        {
            warn(
                $"Passed over the labels of an earlier sorting, noise included: {Wording.List(unused, 4)}. "
                + $"If they still hold, copy them to {sorting}.");
        }

        return files;
    }

    /// <summary>Trials are revised apart from the spikes, so a revision that was given limits them only if it holds some.</summary>
    private static AlfAttribute[] FindTrials(AlfFolder folder)
    {
        if (AlfFolder.AttributesIn(folder.Layers[0], "trials").Any())
        {
            return folder.Attributes("trials");
        }

        var above = new DirectoryInfo(System.IO.Path.TrimEndingDirectorySeparator(System.IO.Path.GetFullPath(folder.Root)));
        for (int level = 0; level <= FoldersUp && above is not null; level++, above = above.Parent)
        {
            if (new AlfFolder(above.FullName).Attributes("trials") is [_, ..] found)
            {
                return found;
            }
        }

        return [];
    }

    /// <summary>The newest intervals say how many trials there are.</summary>
    private static Table? JoinTrials(List<Table> parts, Action<string> warn)
    {
        if ((parts.Find(part => part.Names.Contains("intervals_0")) ?? parts.FirstOrDefault()) is not { } main)
        {
            return null;
        }

        var joined = new Table($"{System.IO.Path.GetDirectoryName(main.Place)}: trials", main.Rows);
        foreach (var part in parts)
        {
            if (part.Rows == main.Rows)
            {
                joined.AddAll(part);
            }
            else
            {
                warn($"Passed over {part.Place}: it has {Wording.Count(part.Rows, "row")}, but {main.Place} has {main.Rows:N0}.");
            }
        }

        return joined;
    }

    private List<Table> Read(AlfAttribute[] attributes, Action<string> warn)
    {
        Used.AddRange(attributes.SelectMany(attribute => attribute.Files).Where(File.Exists));
        return AlfAttribute.ReadAll(attributes, warn);
    }
}
