using Helix.Gpu.IO.Containers.Files;
using Helix.Gpu.IO.Containers.Hdf5.Structure;

namespace Helix.Gpu.IO.Containers.Hdf5;

/// <summary>
/// An HDF5 file open for reading. Damage becomes a message that names the place. A broken link is left out of its group's
/// children, and refused when it is asked for by name.
/// </summary>
internal sealed class Hdf5File : IDisposable
{
    /// <summary>A reference carries the number of the file that it belongs to above its address.</summary>
    private const int AddressBits = 48;

    private readonly Lock metadata = new();
    private readonly LinkResolver links;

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
            links = Guard("its header", () => new LinkResolver(new(input.Path, input.Length, input.Read)));
        }
        catch
        {
            Input.Dispose();
            throw;
        }
    }

    public InputFile Input { get; }

    public string Path => Input.Path;

    /// <summary>This file, and the externally linked ones opened so far.</summary>
    public IReadOnlyList<string> Files => Guard("its links", () => links.Sources.ConvertAll(source => source.Path));

    public static bool IsHdf5(string path)
    {
        using var file = new InputFile(path);
        return IsHdf5(file);
    }

    public static bool IsHdf5(InputFile file) => Hdf5Source.FindSuperblock(file.Length, file.Read) >= 0;

    public bool IsGroup(string path) => Find(path) is { IsGroup: true };

    public bool IsDataset(string path) => Find(path) is { IsDataset: true };

    /// <summary>The names in a group, sorted; none if there is no such group.</summary>
    public string[] Children(string path) => Names(path, broken: false);

    /// <summary>The names in a group that lead nowhere, sorted. Asking for one gives the reason.</summary>
    public string[] BrokenLinks(string path) => Names(path, broken: true);

    /// <summary>The groups within these, a few levels down. Links can form loops, so the depth is bounded.</summary>
    public IEnumerable<string> GroupsUnder(params string[] roots) => roots
        .Where(path => Guard($"/{path}", () => links.Find(path)) is not null)
        .SelectMany(path => Children(path).Select(name => $"{path}/{name}"))
        .Where(IsGroup)
        .SelectMany(group => group.AsSpan().Count('/') < 4 ? GroupsUnder(group).Prepend(group) : [group]);

    public Hdf5Dataset Dataset(string path, string remedy = "Write the file again with it.") =>
        AsDataset(Find(path), $"/{path}") ?? throw new HelixInputException($"{Path} has no dataset /{path}. {remedy}");

    /// <summary>The dataset that one of <see cref="Hdf5Dataset.References"/> points to; null if it is a group.</summary>
    public Hdf5Dataset? Dereference(long reference, string name) =>
        AsDataset(Guard(name, () => links.Sources[(int)(reference >> AddressBits)].ObjectAt(reference & (1L << AddressBits) - 1)), name);

    /// <summary>The dataset that an attribute refers to; null if there is no such reference, or it is to a group.</summary>
    public Hdf5Dataset? ReferencedDataset(string path, string attribute) =>
        AsDataset(Referenced(path, attribute), $"the {attribute} of /{path}");

    /// <summary>Whether an attribute holds a reference to the object at a path.</summary>
    public bool RefersTo(string path, string attribute, string targetPath) =>
        Referenced(path, attribute) is { } referenced && Guard($"/{targetPath}", () => links.Find(targetPath)) is { } target
        && referenced.Source == target.Source && referenced.Address == target.Address;

    public string? TextAttribute(string path, string name) => TextsAttribute(path, name)?[0];

    public string[]? TextsAttribute(string path, string name) => Attribute(Find(path), name, attribute => attribute.Texts());

    public double? NumberAttribute(string path, string name) => Attribute(Find(path), name, attribute => attribute.Number())?[0];

    /// <summary>Refuses one of Helix's own files if a later release wrote it.</summary>
    public void CheckFormatVersion()
    {
        if (NumberAttribute("", "format_version") is { } version && version != Hdf5Output.FormatVersion)
        {
            throw new HelixInputException(
                $"{Path} has format_version {version}, but this Helix reads version {Hdf5Output.FormatVersion}. Install a newer Helix.");
        }
    }

    /// <summary>Reads an attribute's value; null if there is no such attribute.</summary>
    public T? Attribute<T>(Hdf5Object? owner, string name, Func<StoredAttribute, T?> read)
        where T : class =>
        Guard($"attribute {name}", () => owner is not null && owner.Attributes.TryGetValue(name, out var found) ? read(found) : null);

    /// <summary>Marks addresses with the file that they belong to, for <see cref="Dereference"/>.</summary>
    public long[] AsReferences(Hdf5Source source, long[] addresses) => Guard("a reference", () =>
    {
        long mark = (long)links.Sources.IndexOf(source) << AddressBits;
        for (int index = 0; index < addresses.Length; index++)
        {
            addresses[index] = source.Holds(addresses[index], 1) ? addresses[index] | mark : mark;
        }

        return addresses;
    });

    /// <summary>Reads structure, one thread at a time, and names the place if it is damaged.</summary>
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
            string files = links is { Sources.Count: > 1 } ? "The file, or one that it links to," : "The file";
            throw new HelixInputException(
                $"{Path}: {what} cannot be read ({cause.Message}). {files} may be damaged: check it with h5dump, or copy it again.", cause);
        }
    }

    public void Dispose()
    {
        links.Dispose();
        Input.Dispose();
    }

    private Hdf5Object? Referenced(string path, string name) => Attribute(Find(path), name, attribute => attribute.Referenced());

    private Hdf5Dataset? AsDataset(Hdf5Object? found, string name) =>
        found is { IsDataset: true } ? Guard(name, () => new Hdf5Dataset(this, found, name)) : null;

    private string[] Names(string path, bool broken) => Find(path) is not { } group ? [] : Guard($"/{path}", () =>
    {
        var names = new List<string>();
        foreach (var (name, link) in group.Links)
        {
            bool isBroken = link.Path is not null && links.Find($"{path}/{name}") is null;
            if (isBroken == broken)
            {
                names.Add(name);
            }
        }

        names.Sort(StringComparer.Ordinal);
        return names.ToArray();
    });

    private Hdf5Object? Find(string path) => Guard($"/{path}", () => links.Find(path) ?? (links.BrokenLink is { } reason
        ? throw new HelixInputException($"{Path}: /{path} cannot be read, as {reason}. Restore its target, or write the file again.")
        : null));
}
