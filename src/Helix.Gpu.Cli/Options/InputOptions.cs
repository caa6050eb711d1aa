namespace Helix.Gpu.Cli.Options;

/// <summary>The recording, and which of its spikes to take.</summary>
internal sealed class InputOptions
{
    private readonly Argument<string> path = new("IN") { Description = "A trial file or an NWB file." };
    private readonly Option<string> trials = Define.Value("--trials", "NAME", "The NWB interval table to take trials from. [default: trials]");
    private readonly Option<string> align = Define.Value("--align", "COLUMN", "The event that --window counts from. [default: the trial's start]");
    private readonly Option<string> window = Define.Value("--window", "A:B", "Seconds from the event; with no trials, on the recording's clock. [default: start to stop]");

    /// <summary>What it takes to open the recording.</summary>
    public Symbol[] SourceSymbols => [path];

    public Symbol[] Symbols => [.. SourceSymbols, trials, align, window];

    public Recording Open(Invocation call) => RecordingFormats.Open(call.Parsed.GetRequiredValue(path));

    public ReadOptions Read(Invocation call) => new()
    {
        Trials = call[trials],
        Align = call[align],
        Window = call.Get(window, Values.Window),
    };

    /// <summary>The options that were given, for the provenance.</summary>
    public JsonObject Describe(Invocation call)
    {
        var given = new JsonObject();
        foreach (var option in Symbols.OfType<Option<string>>().Where(option => call[option] is not null))
        {
            given[option.Name[2..]] = call[option];
        }

        return given;
    }
}
