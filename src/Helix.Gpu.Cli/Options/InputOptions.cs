using Helix.Gpu.IO.Text;

namespace Helix.Gpu.Cli.Options;

/// <summary>The recording, and which of its spikes to take.</summary>
internal sealed class InputOptions
{
    private static readonly Choices<DecimalMark> DecimalMarks = new("point", "comma");

    private readonly Argument<string> path = new("IN") { Description = "A trial file or an NWB file." };
    private readonly Option<string> trials = Define.Value("--trials", "NAME", "The NWB interval table to take trials from. [default: trials]");
    private readonly Option<string> align = Define.Value("--align", "COLUMN", "The event that --window counts from. [default: the trial's start]");
    private readonly Option<string> window = Define.Value("--window", "A:B", "Seconds from the event; with no trials, on the recording's clock. [default: start to stop]");
    private readonly Option<string> events = Define.Value("--events", "spikes|bursts", "Replace each neuron's spikes with one event for each burst. [default: spikes]");
    private readonly Option<string> burstSigma = Define.Value("--burst-sigma", "SECONDS", "The Gaussian that smooths a neuron's rate. [default: 0.1]");
    private readonly Option<string> burstThreshold = Define.Value("--burst-threshold", "SHARE", "A burst is above this share of the neuron's peak rate. [default: 0.8]");
    private readonly Option<string> encoding = Define.Value("--encoding", "NAME", "The code page of text tables that are not Unicode. [default: windows-1252]");
    private readonly Option<string> decimalMark = Define.Value("--decimal", DecimalMarks.Placeholder, "The decimal mark of text tables, where it is ambiguous.");

    /// <summary>What it takes to open the recording.</summary>
    public Symbol[] SourceSymbols => [path];

    public Symbol[] Symbols => [.. SourceSymbols, .. SpikeOnly, encoding, decimalMark];

    /// <summary>The options that mean nothing for a fingerprint file.</summary>
    public Option[] SpikeOnly => [trials, align, window, events, burstSigma, burstThreshold];

    public string Path(Invocation call) => call.Parsed.GetRequiredValue(path);

    public Recording Open(Invocation call) => RecordingFormats.Open(Path(call));

    public ReadOptions Read(Invocation call) => new()
    {
        Trials = call[trials],
        Align = call[align],
        Window = call.Get(window, Values.Window),
    };

    public TextOptions Text(Invocation call) => new(call[encoding], call.Get(decimalMark, DecimalMarks.Read));

    /// <summary>Null if spikes stay spikes.</summary>
    public (double Sigma, double Threshold)? Bursts(Invocation call)
    {
        bool bursts = call[events] switch { null or "spikes" => false, "bursts" => true, var other => throw Values.Bad(events.Name, other, "spikes or bursts") };
        call.Refuse(bursts ? [] : [burstSigma, burstThreshold], "--events is not bursts");
        return bursts
            ? (call.Get(burstSigma, Values.Number(1e-4, 1e3)) ?? Analysis.Bursts.DefaultSigma, call.Get(burstThreshold, Values.Number(1e-3, 0.999)) ?? Analysis.Bursts.DefaultThreshold)
            : null;
    }
}
