using Helix.Gpu.IO.Recordings;
using Helix.Gpu.Messages;
using Helix.Gpu.Orchestration;

namespace Helix.Gpu.Cli.Options;

/// <summary>The recording, and what its files may not say of themselves.</summary>
internal sealed class SourceOptionSet
{
    private static readonly Choices<TimeUnit> Units = new("s", "ms", "samples");
    private static readonly Choices<DecimalMark> DecimalMarks = new("point", "comma");

    private readonly Argument<string[]> paths = new("IN")
    {
        Description = "NWB, a Kilosort, Phy or ALF folder, SONATA, NEST files, MATLAB v7.3, a text table or a trial file.",
        Arity = ArgumentArity.OneOrMore,
    };

    private readonly Option<string> population = Define.Value("--population", "NAME", "A SONATA population, or the path of an NWB units table.");
    private readonly Option<string> variable = Define.Value("--variable", "NAME", "The MATLAB cell array of spike times, such as spikes.times.");
    private readonly Option<string> columns = Define.Value("--columns", "LIST", "What a text table's columns are, such as neuron,time,-,trial.");
    private readonly Option<string> timeUnit = Define.Value("--time-unit", Units.Placeholder, "The unit of the spike times. Windows are always seconds.");
    private readonly Option<string> sampleRate = Define.Value("--sample-rate", "HZ", "For spike times in samples.");
    private readonly Option<string> timeOffset = Define.Value("--time-offset", "SECONDS", "Added to every spike time.");
    private readonly Option<string> encoding = Define.Value("--encoding", "NAME", "The code page of text tables that are not Unicode. [default: windows-1252]");
    private readonly Option<string> decimalMark = Define.Value("--decimal", DecimalMarks.Placeholder, "The decimal mark of text tables, where it is ambiguous.");

    public Symbol[] Symbols => [paths, .. SpikeOnly, encoding, decimalMark];

    /// <summary>The options that mean nothing for a fingerprint file.</summary>
    public Option<string>[] SpikeOnly => [population, variable, columns, timeUnit, sampleRate, timeOffset];

    public string[] Paths(Invocation call) => call.Paths(paths);

    /// <summary>The words that open the same recording again.</summary>
    public string[] Words(Invocation call) =>
        [.. Paths(call), .. Symbols.OfType<Option<string>>().Where(call.Has).SelectMany(option => new[] { option.Name, call[option]! })];

    public SourceOptions Read(Invocation call) => new(call.Reporter.Warn)
    {
        Population = call[population],
        Variable = call[variable],
        Columns = call[columns]?.ToLowerInvariant().Split(',', StringSplitOptions.TrimEntries),
        TimeUnit = call.Get(timeUnit, Units.Read),
        SampleRate = call.Get(sampleRate, Values.Number(1e-9, 1e12)),
        TimeOffset = call.Get(timeOffset, Values.Number(-1e15, 1e15)) ?? 0,
        Text = new(call[encoding], call.Get(decimalMark, DecimalMarks.Read)),
        MemoryBytes = Math.Min(call.MemoryBytes ?? ByteSize.GiB, Resources.LargestBudget) / 8,
        Cancellation = call.Cancellation,
    };
}
