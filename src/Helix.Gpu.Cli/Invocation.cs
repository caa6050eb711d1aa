using Helix.Gpu.Cli.Options;
using Helix.Gpu.Cli.Terminal;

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

    /// <summary>--memory, for a command that has it.</summary>
    public long? MemoryBytes => Parsed.CommandResult.Command.Options.FirstOrDefault(option => option.Name == "--memory") is Option<string> memory ? Get(memory, Values.Bytes) : null;

    public bool Has(Option option) => Parsed.GetResult(option) is { Implicit: false };

    /// <summary>The parser takes an option that it does not know for one more path.</summary>
    public string[] Paths(Argument<string[]> paths) => Parsed.GetRequiredValue(paths) is var given && Array.Find(given, path => path.StartsWith('-') && !Path.Exists(path)) is { } unknown
        ? throw new HelixInputException($"{unknown} is not an option of this command. See helix {Parsed.CommandResult.Command.Name} --help.")
        : given;

    /// <summary>Refuses options that would have no effect.</summary>
    public void Refuse(IEnumerable<Option> options, string because)
    {
        if (options.FirstOrDefault(Has) is { } idle)
        {
            throw new HelixInputException($"{idle.Name} does not apply, because {because}. Leave it out.");
        }
    }

    /// <summary>What every result records of how it was made.</summary>
    public JsonObject Provenance()
    {
        var options = new JsonObject();
        foreach (var option in Parsed.CommandResult.Command.Options.Where(Has))
        {
            options[option.Name[2..]] = option switch { Option<string> text => this[text], Option<string[]> texts => Json.Array(this[texts]), _ => (JsonNode)this[(Option<bool>)option] };
        }

        return new() { ["version"] = Version, ["command"] = CommandLine, ["options"] = options };
    }

    public JsonObject Provenance(string input, string format, IEnumerable<string> files)
    {
        var provenance = Provenance();
        provenance["input"] = new JsonObject { ["path"] = input, ["format"] = format, ["bytes"] = files.Sum(file => new FileInfo(file).Length) };
        return provenance;
    }
}
