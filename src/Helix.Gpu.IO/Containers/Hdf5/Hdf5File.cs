using Helix.Gpu.IO.Containers.Files;
using PureHDF;
using PureHDF.VOL.Native;

namespace Helix.Gpu.IO.Containers.Hdf5;

/// <summary>An HDF5 file open for reading. Whatever PureHDF throws on a damaged file becomes a message that names the place.</summary>
internal sealed class Hdf5File : IDisposable
{
    private readonly Lock metadata = new();
    private readonly NativeFile root;

    public Hdf5File(string path)
        : this(new InputFile(path))
    {
    }

    /// <summary>Takes over the input, and closes it on failure.</summary>
    public Hdf5File(InputFile input)
    {
        Input = input;
        try
        {
            CheckLength();
            root = Guard("its header", () => H5File.Open(Input.Stream, leaveOpen: true));
        }
        catch
        {
            Input.Dispose();
            throw;
        }
    }

    public InputFile Input { get; }

    public string Path => Input.Path;

    public static bool IsHdf5(string path)
    {
        using var file = new InputFile(path);
        return IsHdf5(file);
    }

    public static bool IsHdf5(InputFile file) => SuperblockOffset(file) >= 0;

    public bool IsGroup(string path) => Find(path) is IH5Group;

    public bool IsDataset(string path) => Find(path) is IH5Dataset;

    /// <summary>The names in a group, sorted; none if there is no such group.</summary>
    public string[] Children(string path) => Find(path) is IH5Group group
        ? Guard($"/{path}", () => group.Children().Select(child => child.Name).Order(StringComparer.Ordinal).ToArray())
        : [];

    /// <summary>The groups within these, a few levels down. Links can form loops, so the depth is bounded.</summary>
    public IEnumerable<string> GroupsUnder(params string[] roots) => roots
        .SelectMany(path => Children(path).Select(name => $"{path}/{name}"))
        .Where(IsGroup)
        .SelectMany(group => group.Count(letter => letter == '/') < 4 ? GroupsUnder(group).Prepend(group) : [group]);

    public Hdf5Dataset Dataset(string path, string remedy = "Write the file again with it.") => Find(path) is NativeDataset dataset
        ? Guard($"/{path}", () => new Hdf5Dataset(this, dataset, $"{Path}: /{path}"))
        : throw new HelixInputException($"{Path} has no dataset /{path}. {remedy}");

    /// <summary>The dataset that an object reference points to; null if it is a group.</summary>
    public Hdf5Dataset? Dereference(long reference, string name) =>
        Guard(name, () => PureHdfInternals.Dereference(root, reference) is NativeDataset dataset ? new Hdf5Dataset(this, dataset, $"{Path}: {name}") : null);

    public string? TextAttribute(string path, string name) => Hdf5Attributes.Texts(this, Find(path), name) is [var text, ..] ? text : null;

    public string[]? TextsAttribute(string path, string name) => Hdf5Attributes.Texts(this, Find(path), name);

    public double? NumberAttribute(string path, string name) => Hdf5Attributes.Number(this, Find(path), name);

    /// <summary>Refuses one of Helix's own files if a later release wrote it.</summary>
    public void CheckFormatVersion()
    {
        if (NumberAttribute("", "format_version") is { } version && version != Hdf5Output.FormatVersion)
        {
            throw new HelixInputException(
                $"{Path} has format_version {version}, but this Helix reads version {Hdf5Output.FormatVersion}. Install a newer Helix.");
        }
    }

    /// <summary>Runs a PureHDF call, one at a time, as its reader is not safe for several threads.</summary>
    public T Guard<T>(string what, Func<T> read)
        where T : class?
    {
        try
        {
            lock (metadata)
            {
                return read();
            }
        }
        catch (Exception cause) when (cause is not (HelixException or OperationCanceledException))
        {
            throw new HelixInputException(
                $"{Path}: {what} cannot be read ({cause.GetBaseException().Message}). The file may be damaged: check it with h5dump, or copy it again.", cause);
        }
    }

    public void Dispose()
    {
        root.Dispose();
        Input.Dispose();
    }

    /// <summary>The signature is at 0, or after a user block of 512·2ⁿ bytes.</summary>
    private static long SuperblockOffset(InputFile file)
    {
        Span<byte> found = stackalloc byte[8];
        for (long offset = 0; offset + found.Length <= file.Length; offset = Math.Max(512, 2 * offset))
        {
            file.Read(offset, found);
            if (found[0] == 0x89 && found[1..].SequenceEqual("HDF\r\n\x1a\n"u8))
            {
                return offset;
            }
        }

        return -1;
    }

    /// <summary>PureHDF reads past the end of a short file without noticing, so the recorded length is checked first.</summary>
    private void CheckLength()
    {
        long offset = SuperblockOffset(Input);
        if (offset < 0)
        {
            throw new HelixInputException($"{Path} is not an HDF5 file. Check the path.");
        }

        Span<byte> block = stackalloc byte[48];
        Input.Read(offset, block[..16]);
        (int addressSize, int firstAddress) = block[8] switch { 0 => (block[13], 24), 1 => (block[13], 28), _ => (block[9], 12) };
        if (addressSize is 4 or 8)
        {
            block.Clear();
            Input.Read(offset + firstAddress + 2 * addressSize, block[..addressSize]);
            ulong recorded = BitConverter.ToUInt64(block);
            if (recorded > (ulong)Input.Length)
            {
                throw Input.Truncated(recorded);
            }
        }
    }

    private IH5Object? Find(string path) => Guard($"/{path}", () =>
    {
        IH5Object? found = root;
        foreach (string name in path.Split('/', StringSplitOptions.RemoveEmptyEntries))
        {
            found = found is IH5Group group && group.LinkExists(name) ? group.Get(name) : null;
        }

        return found;
    });
}
