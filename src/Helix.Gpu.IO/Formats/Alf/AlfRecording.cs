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
        NeuronIds = clusters is null ? DistinctIds() : [.. Enumerable.Range(0, Limits.CheckNeurons(clusters.Rows, clusters.Place)).Select(row => (long)row)];
        NeuronColumns = clusters ?? new(folder, NeuronIds.Length);
        NeuronColumns.Add(new Column("id", NeuronIds));
        var above = new DirectoryInfo(folder);
        for (int level = 0; level <= FoldersUp && above is not null && trialFolder is null; level++, above = above.Parent)
        {
            trialFolder = AlfFolder.Files(above.FullName, "trials").Count > 0 ? above.FullName : null;
        }

        Used.AddRange(AlfFolder.Files(folder, "clusters").Concat(trialFolder is null ? [] : AlfFolder.Files(trialFolder, "trials")).SelectMany(files => files));
    }

    public override string Format => "ALF folder";

    public override long[] NeuronIds { get; }

    public override Table NeuronColumns { get; }

    public override bool ListsSilentNeurons { get; }

    public override IReadOnlyList<string> TrialTables => trialFolder is null ? [] : ["trials"];

    public static bool IsIn(string folder) => AlfFolder.Files(folder, "spikes").Contains("times");

    public override TrialTable ReadTrials(string name) => Recordings.TrialTables.Of(AlfFolder.Read(trialFolder!, "trials") ?? new($"{trialFolder}: trials", 0));
}
