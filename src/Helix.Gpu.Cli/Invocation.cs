using Helix.Gpu.Cli.Options;
using Helix.Gpu.Cli.Terminal;
using Helix.Gpu.Workflows;

namespace Helix.Gpu.Cli;

/// <summary>One run of a command: its arguments, where it reports, and the request to stop.</summary>
internal sealed record Invocation(string[] Arguments, ParseResult Parsed, Reporter Reporter, CancellationToken Cancellation)
{
    public string CommandLine => ShellWords.Join(["helix", .. Arguments]);

    public string? this[Option<string> option] => Parsed.GetValue(option);

    public bool this[Option<bool> option] => Parsed.GetValue(option);

    public string[] this[Option<string[]> option] => Parsed.GetValue(option) ?? [];

    public bool Has(Option option) => Parsed.GetResult(option) is { Implicit: false };

    /// <summary>The value of one of the command's options, whichever set declares it; null if it is absent.</summary>
    public Word? Find(string name)
    {
        var option = Parsed.CommandResult.Command.Options.FirstOrDefault(option => option.Name == name);
        return option is Option<string> valued && this[valued] is { } text ? new(name, text) : null;
    }

    /// <summary>The parser takes an option that it does not know for one more path.</summary>
    public string[] Paths(Argument<string[]> argument)
    {
        string[] paths = Parsed.GetRequiredValue(argument);
        if (Array.Find(paths, path => path.StartsWith('-') && !Path.Exists(path)) is { } unknown)
        {
            throw new CommandException($"{unknown} is not an option of this command. See helix {Parsed.CommandResult.Command.Name} --help.");
        }

        return paths;
    }

    /// <summary>Settings that warn, show progress and stop as this run does.</summary>
    public T Attach<T>(T settings)
        where T : CallSettings => settings with { OnWarning = Reporter.Warn, OnProgress = Reporter.Show, Cancellation = Cancellation };

    /// <summary>The options as they were typed, for a result's provenance.</summary>
    public JsonObject TypedOptions()
    {
        var typed = new JsonObject();
        foreach (var option in Parsed.CommandResult.Command.Options.Where(Has))
        {
            typed[option.Name[2..]] = option switch
            {
                Option<string> single => this[single],
                Option<string[]> repeated => new JsonArray(Array.ConvertAll(this[repeated], text => (JsonNode?)text)),
                _ => (JsonNode)this[(Option<bool>)option],
            };
        }

        return typed;
    }
}
