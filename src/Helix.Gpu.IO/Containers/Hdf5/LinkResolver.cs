using Helix.Gpu.IO.Containers.Files;
using Helix.Gpu.IO.Containers.Hdf5.Structure;

namespace Helix.Gpu.IO.Containers.Hdf5;

/// <summary>Finds objects by their paths, across soft and external links, and owns the files that those open.</summary>
internal sealed class LinkResolver(Hdf5Source first) : IDisposable
{
    /// <summary>As in the HDF5 library.</summary>
    private const int MostLinks = 16;

    private readonly List<InputFile> opened = [];
    private int linksFollowed;

    /// <summary>The first file, then the linked ones.</summary>
    public List<Hdf5Source> Sources { get; } = [first];

    /// <summary>Why the last search found nothing, if a link was at fault.</summary>
    public string? BrokenLink { get; private set; }

    public Hdf5Object? Find(string path)
    {
        linksFollowed = 0;
        BrokenLink = null;
        return Find(first.Root, path);
    }

    public void Dispose() => opened.ForEach(file => file.Dispose());

    private Hdf5Object? Find(Hdf5Object start, string path)
    {
        var found = path.StartsWith('/') ? start.Source.Root : start;
        foreach (string name in path.Split('/', StringSplitOptions.RemoveEmptyEntries))
        {
            if (found is not null && name != ".")
            {
                found = found.Links.TryGetValue(name, out var link) ? Follow(found, name, link) : null;
            }
        }

        return found;
    }

    private Hdf5Object? Follow(Hdf5Object group, string name, Hdf5Link link)
    {
        if (link.Path is null)
        {
            return group.Source.ObjectAt(link.Address);
        }

        if (++linksFollowed > MostLinks)
        {
            BrokenLink = $"the link {name} leads through more than {MostLinks} others, or round a loop";
            return null;
        }

        var start = link.File is null ? group : Open(group.Source, link.File)?.Root;
        var found = start is null ? null : Find(start, link.Path);
        if (found is null)
        {
            string target = link.File is null ? link.Path : $"{link.Path} in {link.File}";
            BrokenLink ??= $"the link {name} points to {target}, which is missing";
        }

        return found;
    }

    /// <summary>Like HDF5, looks beside the linking file for one that is no longer at its absolute path.</summary>
    private Hdf5Source? Open(Hdf5Source linking, string name)
    {
        string linkingPath = Path.GetFullPath(linking.Path);
        string realPath = File.ResolveLinkTarget(linkingPath, returnFinalTarget: true)?.FullName ?? linkingPath;
        string relative = Path.IsPathRooted(name) ? Path.GetFileName(name) : name;
        string[] candidates = [Beside(linkingPath, name), Beside(linkingPath, relative), Beside(realPath, relative)];
        if (Array.Find(candidates, HasContents) is not { } path)
        {
            return null;
        }

        if (Sources.Find(source => Path.GetFullPath(source.Path) == path) is { } known)
        {
            return known;
        }

        InputFile? file = null;
        try
        {
            file = new(path);
            Sources.Add(new(path, file.Length, file.Read));
            opened.Add(file);
            return Sources[^1];
        }
        catch (Exception cause) when (cause is HelixInputException or InvalidDataException)
        {
            file?.Dispose();
            BrokenLink = $"the link to {path} cannot be followed ({cause.Message.TrimEnd('.')})";
            return null;
        }
    }

    private static string Beside(string file, string name) => Path.GetFullPath(name, Path.GetDirectoryName(file)!);

    // Pipes and devices have no length, and opening one could wait for ever.
    private static bool HasContents(string path) =>
        File.Exists(path)
        && (File.ResolveLinkTarget(path, returnFinalTarget: true) ?? new FileInfo(path)) is FileInfo { Exists: true, Length: > 0 };
}
