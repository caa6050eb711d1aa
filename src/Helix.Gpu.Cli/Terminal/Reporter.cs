using Helix.Gpu.Workflows;

namespace Helix.Gpu.Cli.Terminal;

/// <summary>What a command tells its user: the summary on standard output, progress and warnings on standard error.</summary>
internal sealed class Reporter(Streams streams, bool json, bool quiet) : IDisposable
{
    private readonly List<string> warnings = [];
    private readonly Lock stages = new();
    private ProgressStage? stage;

    /// <summary>Whether it printed something that the caller cannot do without.</summary>
    public bool HasAnswered { get; private set; }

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

    public void Show(StageProgress progress)
    {
        if (quiet)
        {
            return;
        }

        lock (stages)
        {
            if (progress.Share < 1)
            {
                stage ??= new(progress.Stage, streams);
                stage.Report(progress.Share);
            }
            else
            {
                EndStage();
            }
        }
    }

    /// <summary>For a command whose result is a file; --quiet leaves the text out.</summary>
    public void Summarise(Result result)
    {
        if (json)
        {
            Answer(result);
        }
        else if (!quiet)
        {
            Print(result.Describe());
        }
    }

    /// <summary>For a command whose result is what it prints.</summary>
    public void Answer(Result result)
    {
        HasAnswered = true;
        if (json)
        {
            streams.Output.WriteLine(result.ToJson());
        }
        else
        {
            Print(result.Describe());
        }
    }

    /// <summary>For a command that makes its own summary.</summary>
    public void Answer(JsonObject summary, params string[] lines)
    {
        HasAnswered = true;
        if (json)
        {
            summary["warnings"] = new JsonArray([.. warnings.Select(warning => (JsonNode)warning)]);
            streams.Output.WriteLine(summary.ToJsonString());
        }
        else
        {
            Print(lines);
        }
    }

    public void Dispose() => EndStage();

    private void EndStage()
    {
        stage?.Dispose();
        stage = null;
    }

    private void Print(IEnumerable<string> lines)
    {
        foreach (string line in lines)
        {
            streams.Output.WriteLine(Streams.Printable(line));
        }
    }
}
