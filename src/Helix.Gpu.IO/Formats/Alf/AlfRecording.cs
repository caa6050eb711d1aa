using Helix.Gpu.IO.Containers.Tables;
using Helix.Gpu.IO.Recordings;
using Helix.Gpu.Planning;

namespace Helix.Gpu.IO.Formats.Alf;

/// <summary>A probe's ALF folder. Its trials lie in it, or in a folder above.</summary>
internal sealed class AlfRecording : NpyFolderRecording
{
    private const int FoldersUp = 3;

    private readonly string? trialFolder;

    public AlfRecording(string folder)
        : base(folder, AlfFolder.Only(folder, "spikes", "times"), AlfFolder.Only(folder, "spikes", "clusters"))
    {
        var clusters = AlfFolder.Read(folder, "clusters");
        ListsSilentNeurons = clusters is not null;
        NeuronIds = clusters is null ? DistinctIds() : RowNumbers(clusters);
        NeuronColumns = clusters ?? new(folder, NeuronIds.Length);
        NeuronColumns.Add(new Column("id", NeuronIds));

        trialFolder = FindTrialFolder(folder);
        Used.AddRange(AlfFolder.Files(folder, "clusters").SelectMany(files => files));
        if (trialFolder is not null)
        {
            Used.AddRange(AlfFolder.Files(trialFolder, "trials").SelectMany(files => files));
        }
    }

    public override string Format => "ALF folder";

    public override long[] NeuronIds { get; }

    public override Table NeuronColumns { get; }

    public override bool ListsSilentNeurons { get; }

    public override IReadOnlyList<string> TrialTables => trialFolder is null ? [] : ["trials"];

    public override TrialTable ReadTrials(string name) =>
        Recordings.TrialTables.Of(AlfFolder.Read(trialFolder!, "trials") ?? new($"{trialFolder}: trials", 0));

    private static long[] RowNumbers(Table clusters)
    {
        int count = Limits.CheckNeurons(clusters.Rows, clusters.Place);
        return [.. Enumerable.Range(0, count).Select(row => (long)row)];
    }

    private static string? FindTrialFolder(string folder)
    {
        var above = new DirectoryInfo(folder);
        for (int level = 0; level <= FoldersUp && above is not null; level++, above = above.Parent)
        {
            if (AlfFolder.Files(above.FullName, "trials").Count > 0)
            {
                return above.FullName;
            }
        }

        return null;
    }
}
