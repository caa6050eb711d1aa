namespace Helix.Gpu.Cli.Terminal;

/// <summary>What a command tells its user: the summary on standard output, progress and warnings on standard error.</summary>
internal sealed class Reporter(Streams streams, bool json, bool quiet)
{
    private readonly List<string> warnings = [];

    public IReadOnlyList<string> Warnings => warnings;

    /// <summary>Each warning is shown once.</summary>
    public void Warn(string message)
    {
        lock (warnings)
        {
            if (!warnings.Contains(message))
            {
                warnings.Add(message);
                streams.Error.WriteLine($"warning: {Streams.Printable(message)}");
            }
        }
    }

    public ProgressStage Begin(string name) => new(name, quiet ? null : streams);

    /// <summary>For a command whose result is a file; --quiet leaves the text out.</summary>
    public void Summarise(JsonObject summary, params string[] lines) => Answer(summary, quiet ? [] : lines);

    /// <summary>For a command whose result is what it prints.</summary>
    public void Answer(JsonObject summary, params string[] lines)
    {
        if (json)
        {
            summary["warnings"] = Json.Array(warnings);
            streams.Output.WriteLine(summary.ToJsonString());
            return;
        }

        foreach (string line in lines)
        {
            streams.Output.WriteLine(Streams.Printable(line));
        }
    }
}
