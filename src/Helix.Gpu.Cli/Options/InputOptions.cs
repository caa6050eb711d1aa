using Helix.Gpu.Workflows;

namespace Helix.Gpu.Cli.Options;

/// <summary>The recording, and which of its spikes to take.</summary>
internal sealed class InputOptions
{
    private readonly OptionSet<TrialSettings> choice = new(new());

    public InputOptions()
    {
        AddWindows();
        AddNeurons();
        AddEvents();
    }

    public SourceOptions Source { get; } = new();

    public Symbol[] Symbols => [.. choice.Symbols, .. Source.Symbols];

    public TrialSettings Read(Invocation call) => choice.Read(call);

    /// <summary>Opens the recording, chooses its trials, and makes one call on them.</summary>
    public Result Run(Invocation call, Func<Trials, Result> analysis)
    {
        var settings = Read(call);
        using var recording = Recording.Open(Source.Paths(call), Source.Read(call));
        return analysis(recording.Trials(settings));
    }

    private static TrialSettings WithNeurons(TrialSettings settings, Word word)
    {
        bool isTable = File.Exists(word.Text) || word.Text.Any(char.IsLetter);
        return isTable ? settings with { NeuronTable = word.Text } : settings with { Neurons = word.List() };
    }

    private void AddWindows() => choice
        .Value("--trials", "NAME|FILE", "An NWB table of intervals or events; a text, .xlsx or Parquet table; or none. [default: trials]",
            (settings, word) => settings with { Table = word.Text })
        .Repeated("--trials-where", "CONDITION", "Only trials such as side=left or 'delay>0.5'. Repeat to require several.",
            (settings, conditions) => settings with { TrialsWhere = conditions })
        .Value("--align", "COLUMN", "The event that --window counts from. [default: the trial's start]",
            (settings, word) => settings with { Align = word.Text })
        .Value("--window", "A:B", "Seconds from the event; with no trials, on the recording's clock. [default: start to stop]",
            (settings, word) => settings with { Window = word.Window() })
        .Value("--sliding", "WIDTH:STEP", "Whole windows, in seconds, within each trial or along the recording.",
            (settings, word) => settings with { Sliding = word.Pair("WIDTH:STEP in seconds, such as 0.2:0.05") })
        .Flag("--keep-invalid", "Keep windows that overlap NWB's invalid_times.",
            settings => settings with { KeepInvalid = true })
        .Choice("--spike-clock", ["session", "trial"], "Whose start the times count from, for spikes stored by trial.",
            (settings, index) => settings with { SpikeClock = (SpikeClock)index });

    private void AddNeurons() => choice
        .Value("--neurons", "LIST|FILE", "Exactly these ids in this order, such as 1-300,305; or a table with an id column.", WithNeurons)
        .Repeated("--neurons-where", "CONDITION", "Only neurons such as KSLabel=good or 'depth<900'. Repeat to require several.",
            (settings, conditions) => settings with { NeuronsWhere = conditions })
        .Value("--order-by", "COLUMN", "Order the neurons by a column; -COLUMN orders downwards.",
            (settings, word) => settings with { OrderBy = word.Text })
        .Flag("--keep-noise", "Keep clusters that are labelled noise or unsorted.",
            settings => settings with { KeepNoise = true });

    private void AddEvents() => choice
        .Choice("--events", ["spikes", "bursts"], "Replace each neuron's spikes with one event for each burst. [default: spikes]",
            (settings, index) => settings with { Events = (EventKind)index })
        .Value("--burst-sigma", "SECONDS", "The Gaussian that smooths a neuron's rate. [default: 0.1]",
            (settings, word) => settings with { BurstSigma = word.Number() })
        .Value("--burst-threshold", "SHARE", "A burst is above this share of the neuron's peak rate. [default: 0.8]",
            (settings, word) => settings with { BurstThreshold = word.Number() });
}
