namespace Helix.Gpu.Cli;

/// <summary>One run of a command: its arguments, where it reports, and the request to stop.</summary>
internal sealed record Invocation(string[] Arguments, ParseResult Parsed, Reporter Reporter, CancellationToken Cancellation)
{
    public static string Version => typeof(Invocation).Assembly.GetName().Version!.ToString(3);

    public string CommandLine => ShellWords.Join(["helix", .. Arguments]);

    public string? this[Option<string> option] => Parsed.GetValue(option);

    public bool this[Option<bool> option] => Parsed.GetValue(option);

    public string[] this[Option<string[]> option] => Parsed.GetValue(option) ?? [];

    /// <summary>The option's value as the parser reads it, or null if the option is absent.</summary>
    public T? Get<T>(Option<string> option, Func<string, string, T> parse)
        where T : struct => this[option] is { } text ? parse(option.Name, text) : null;

    /// <summary>What every result records of how it was made.</summary>
    public JsonObject Provenance() => new()
    {
        ["version"] = Version,
        ["command"] = CommandLine,
    };
}
