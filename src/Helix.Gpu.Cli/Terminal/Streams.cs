namespace Helix.Gpu.Cli.Terminal;

/// <summary>Standard output and standard error, and whether a person is watching the latter.</summary>
internal sealed record Streams(TextWriter Output, TextWriter Error, bool IsTerminal)
{
    /// <summary>Text from a file must not steer the terminal or forge a line of a log, so its control characters are spelled out.</summary>
    public static string Printable(string text) => text.Any(char.IsControl)
        ? string.Concat(text.Select(character => char.IsControl(character) ? $"\\x{(int)character:x2}" : $"{character}"))
        : text;

    public void Fail(string message) => Error.WriteLine($"helix: {Printable(message)}");
}
