using Helix.Gpu.IO.Containers.Npy;
using Helix.Gpu.IO.Recordings;

namespace Helix.Gpu.IO.Formats.SpikeInterface;

/// <summary>A sorting folder, an analyzer's folder with one inside, or an .npz.</summary>
internal sealed class SpikeInterfaceFormat : RecordingFormat
{
    private const string CachedArchive = "sorting_cached.npz";

    public override bool TakesPopulation => true;

    public override bool CanBeProbe => true;

    public override bool Recognises(RecordingInput input) =>
        input.IsFolder ? SortingIn(input.Path) is not null : input.IsPlainFile && NpzFile.Begins(input.Head);

    public override RawRecording Open(RecordingInput input, SourceOptions options)
    {
        if (!input.IsFolder)
        {
            return SortingArchive.Open(input.Path, input.Path, options);
        }

        string folder = SortingIn(input.Path)!;
        var recording = File.Exists(Path.Combine(folder, SortingFolder.InfoFile))
            ? SortingFolder.Open(input.Path, folder, options)
            : SortingArchive.Open(input.Path, Path.Combine(folder, CachedArchive), options);
        recording.AddProperties(Path.Combine(folder, "properties"), options.Warn);
        return recording;
    }

    private static string? SortingIn(string folder) => Array.Find([folder, Path.Combine(folder, "sorting")], IsSorting);

    private static bool IsSorting(string folder) =>
        File.Exists(Path.Combine(folder, SortingFolder.InfoFile)) || File.Exists(Path.Combine(folder, CachedArchive));
}
