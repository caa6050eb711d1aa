using Helix.Gpu.Workflows;

namespace Helix.Gpu.Cli.Options;

/// <summary>The recording, and what its files may not say of themselves.</summary>
internal sealed class SourceOptions
{
    private readonly Argument<string[]> paths = new("IN")
    {
        Description = "NWB, SONATA, NEST files, MATLAB of any version, a text table, a trial file, "
            + "or the output of Kilosort, Phy, ALF, SpikeInterface or Neuroscope: one path for each probe.",
        Arity = ArgumentArity.OneOrMore,
    };

    private readonly OptionSet<OpenSettings> options = new OptionSet<OpenSettings>(new())
        .Value("--population", "NAME", "A SONATA population, an NWB units table's path, a SpikeInterface segment or a Neuroscope session.",
            (settings, word) => settings with { Population = word.Text })
        .Value("--variable", "NAME", "The MATLAB variable of spike times or binned trials, such as spikes.times.",
            (settings, word) => settings with { Variable = word.Text })
        .Value("--columns", "LIST", "What a text table's columns are, such as channel,neuron,time,-,trial.",
            (settings, word) => settings with { Columns = word.Text.Split(',') })
        .Choice("--time-unit", ["s", "ms", "samples"], "The unit of the spike times. Windows are always seconds.",
            (settings, index) => settings with { TimeUnit = (TimeUnit)index })
        .Value("--sample-rate", "HZ", "For spike times in samples.",
            (settings, word) => settings with { SampleRate = word.Number() })
        .Value("--time-offset", "SECONDS", "Added to every spike time.",
            (settings, word) => settings with { TimeOffset = word.Number() })
        .Value("--encoding", "NAME", "The code page of text tables that are not Unicode. [default: windows-1252]",
            (settings, word) => settings with { Encoding = word.Text })
        .Choice("--decimal", ["point", "comma"], "The decimal mark of text tables, where it is ambiguous.",
            (settings, index) => settings with { DecimalMark = (DecimalMark)index });

    public Symbol[] Symbols => [paths, .. options.Symbols];

    public string[] Paths(Invocation call) => call.Paths(paths);

    public OpenSettings Read(Invocation call)
    {
        var settings = options.Read(call);
        return call.Find("--memory") is { } budget ? settings with { MemoryBytes = budget.Bytes() } : settings;
    }

    /// <summary>The words that open the same recording again.</summary>
    public string[] Words(Invocation call)
    {
        var typed = options.Symbols.OfType<Option<string>>().Where(call.Has);
        return [.. Paths(call), .. typed.SelectMany(option => new[] { option.Name, call[option]! })];
    }
}
