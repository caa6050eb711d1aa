using System.Text.RegularExpressions;

namespace Helix.Gpu.IO.Formats.Alf;

/// <summary>Files named [_namespace_]object.attribute[_timescale][.extra].ext, in a folder and in its #revision# folders.</summary>
internal sealed partial class AlfFolder
{
    /// <param name="path">If it is itself a revision, the folder is taken as it stood then.</param>
    public AlfFolder(string path)
    {
        var given = new DirectoryInfo(Path.TrimEndingDirectorySeparator(Path.GetFullPath(path)));
        bool isRevision = RevisionName().IsMatch(given.Name) && given.Parent is not null;
        Root = isRevision ? given.Parent!.FullName : path;
        string[] revisions = [.. Directory.EnumerateDirectories(Root, "#*#", new EnumerationOptions())
            .Where(folder => RevisionName().IsMatch(Path.GetFileName(folder)))
            .OrderByDescending(Revision, StringComparer.Ordinal)];
        Later = isRevision ? [.. revisions.TakeWhile(folder => string.CompareOrdinal(Revision(folder), Revision(given.Name)) > 0)] : [];
        Layers = [.. revisions[Later.Length..], Root];
    }

    /// <summary>The folder that holds the revisions.</summary>
    public string Root { get; }

    /// <summary>The folders that count, newest first.</summary>
    public string[] Layers { get; }

    /// <summary>Revisions after the one that was given.</summary>
    public string[] Later { get; }

    /// <summary>
    /// An object's .npy and Parquet files in one folder. A timescale stays part of the attribute, so other clocks are other names.
    /// </summary>
    public static IEnumerable<AlfAttribute> AttributesIn(string layer, string name) => Directory
        .EnumerateFiles(layer, "*", new EnumerationOptions())
        .Order(StringComparer.Ordinal)
        .Select(file => (File: file, Parts: FileName().Match(Path.GetFileName(file)).Groups))
        .Where(entry => entry.Parts[1].Value == name)
        .GroupBy(entry => entry.Parts[2].Value, entry => entry.File)
        .Select(files => new AlfAttribute(layer, name, files.Key, [.. files]));

    /// <summary>The newest revision of each of an object's attributes, newest first.</summary>
    public AlfAttribute[] Attributes(string name) =>
        [.. Layers.SelectMany(layer => AttributesIn(layer, name)).DistinctBy(attribute => attribute.Name)];

    public AlfAttribute? Find(string name, string attribute) => Array.Find(Attributes(name), found => found.Name == attribute);

    public AlfAttribute Get(string name, string attribute) =>
        Find(name, attribute) ?? throw new HelixInputException($"{Root} has no {name}.{attribute}.npy. Download it too.");

    private static string Revision(string folder) => Path.GetFileName(folder).Trim('#');

    [GeneratedRegex(@"^#[\w.-]+#$")]
    private static partial Regex RevisionName();

    [GeneratedRegex(@"^(?:_[A-Za-z0-9]+_)?([A-Za-z0-9]+)\.(\w+)(?:\.[\w-]+)*\.(?:npy|pqt)$")]
    private static partial Regex FileName();
}
