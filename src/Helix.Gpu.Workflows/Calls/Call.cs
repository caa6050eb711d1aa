using Helix.Gpu.Analysis;

namespace Helix.Gpu.Workflows.Calls;

/// <summary>One call of a public method: where its warnings and progress go, and the request to stop it.</summary>
/// <param name="command">Its name on the command line.</param>
/// <param name="settings">As the caller gave them.</param>
/// <param name="earlier">The call that made what this one works on.</param>
internal sealed class Call(string command, CallSettings settings, Call? earlier)
{
    private readonly List<string> warnings = [];

    public string Command => command;

    public CallSettings Settings => settings;

    public Call? Earlier => earlier;

    /// <summary>The label column that the call was given, if any.</summary>
    public string? Label { get; init; }

    public CancellationToken Cancellation => settings.Cancellation;

    /// <summary>Those so far, after the earlier calls'.</summary>
    public string[] Warnings
    {
        get
        {
            lock (warnings)
            {
                return [.. earlier?.Warnings ?? [], .. warnings];
            }
        }
    }

    private Action<string>? OnWarning => settings.OnWarning ?? earlier?.OnWarning;

    private Action<StageProgress>? OnProgress => settings.OnProgress ?? earlier?.OnProgress;

    /// <summary>From any thread. Each warning is given once.</summary>
    public void Warn(string message)
    {
        lock (warnings)
        {
            if (Array.IndexOf(Warnings, message) < 0)
            {
                warnings.Add(message);
                OnWarning?.Invoke(message);
            }
        }
    }

    public Stage Begin(string name) => new(name, OnProgress, Cancellation);

    /// <summary>Runs an analysis that the call can do without. If it refuses the data, that is a warning, and its reason comes back as a clause.</summary>
    public (T? Result, string? Refusal) Attempt<T>(string what, Func<T> analysis)
        where T : class
    {
        try
        {
            return (analysis(), null);
        }
        catch (HelixInputException refusal)
        {
            Warn($"{what} is left out. {refusal.Message}");
            return (null, "the test could not run, as a warning explains");
        }
    }

    /// <summary>Runs an analysis as a stage of its own, with what all of this call's analyses share.</summary>
    public TResult Analyse<TOptions, TResult>(string stageName, TOptions options, Func<TOptions, TResult> analysis)
        where TOptions : AnalysisOptions
    {
        using var stage = Begin(stageName);
        var tests = settings.As<ContrastSettings>();
        return analysis(options with
        {
            Seed = tests.Seed,
            Alpha = tests.Alpha,
            Blocks = tests.Blocks,
            OnProgress = stage.Report,
            Cancellation = Cancellation,
        });
    }
}
