using System.Globalization;
using System.Text.RegularExpressions;

namespace Helix.Gpu.IO.Formats.Neuroscope;

/// <summary>The files SESSION.res.N and SESSION.clu.N, or SESSION.N.res and SESSION.N.clu.</summary>
internal sealed partial record Shank(string Session, int Number, string? Samples, string? Clusters)
{
    public bool IsComplete => Samples is not null && Clusters is not null;

    /// <summary>In numeric order.</summary>
    public static Shank[] In(string folder) => [.. Directory
        .EnumerateFiles(folder, "*", new EnumerationOptions())
        .Order(StringComparer.Ordinal)
        .Select(file => (File: file, Name: FileName().Match(Path.GetFileName(file))))
        .Where(entry => entry.Name.Success)
        .GroupBy(entry => (Session: entry.Name.Groups["session"].Value, Number: NumberIn(entry.Name)))
        .Select(files => new Shank(
            files.Key.Session,
            files.Key.Number,
            files.FirstOrDefault(entry => entry.Name.Groups["kind"].Value == "res").File,
            files.FirstOrDefault(entry => entry.Name.Groups["kind"].Value == "clu").File))
        .OrderBy(shank => shank.Number)];

    private static int NumberIn(Match name) => int.Parse(name.Groups["shank"].Value, CultureInfo.InvariantCulture);

    [GeneratedRegex(@"^(?<session>.+)\.(?:(?<kind>res|clu)\.(?<shank>[0-9]{1,5})|(?<shank>[0-9]{1,5})\.(?<kind>res|clu))$")]
    private static partial Regex FileName();
}
