using Helix.Gpu.IO.Containers.Files;
using Helix.Gpu.IO.Containers.Hdf5;

namespace Helix.Gpu.IO.Formats;

/// <summary>What the paths of a recording lead to, looked at once for all formats.</summary>
internal sealed class RecordingInput
{
    private const int HeadBytes = 128;

    private RecordingInput(IReadOnlyList<string> paths) => Paths = paths;

    public IReadOnlyList<string> Paths { get; }

    /// <summary>The first path, which names the recording in messages.</summary>
    public string Path => Paths[0];

    public bool IsSeveralPaths => Paths.Count > 1;

    /// <summary>One folder.</summary>
    public bool IsFolder { get; private init; }

    /// <summary>One file that is not HDF5.</summary>
    public bool IsPlainFile { get; private init; }

    /// <summary>The open file, if the input is one HDF5 file.</summary>
    public Hdf5File? Hdf5 { get; private init; }

    /// <summary>The first bytes, if the input is one file of either kind; else empty.</summary>
    public byte[] Head { get; private init; } = [];

    public static RecordingInput OfFolder(string folder) => new([folder]) { IsFolder = true };

    public static RecordingInput Of(IReadOnlyList<string> paths)
    {
        if (paths is not [var path])
        {
            return new(paths);
        }

        if (Directory.Exists(path))
        {
            return OfFolder(path);
        }

        var file = new InputFile(path);
        Hdf5File? hdf5 = null;
        try
        {
            byte[] head = file.Head(HeadBytes);
            hdf5 = Hdf5File.IsHdf5(file) ? new Hdf5File(file) : null;
            return new(paths) { Head = head, Hdf5 = hdf5, IsPlainFile = hdf5 is null };
        }
        finally
        {
            if (hdf5 is null)
            {
                file.Dispose();
            }
        }
    }
}
