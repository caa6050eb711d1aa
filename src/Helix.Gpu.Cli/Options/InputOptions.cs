using Helix.Gpu.IO.Containers.Tables;
using Helix.Gpu.IO.Formats;
using Helix.Gpu.IO.Recordings;

namespace Helix.Gpu.Cli.Options;

/// <summary>The recording, and which of its spikes to take.</summary>
internal sealed class InputOptions
{
    private static readonly Choices<SpikeClock> Clocks = new("session", "trial");

    private readonly Option<string> trials = Define.Value("--trials", "NAME|FILE", "An NWB interval table, a text or Parquet table, or none. [default: trials]");
    private readonly Option<string> align = Define.Value("--align", "COLUMN", "The event that --window counts from. [default: the trial's start]");
    private readonly Option<string> window = Define.Value("--window", "A:B", "Seconds from the event; with no trials, on the recording's clock. [default: start to stop]");
    private readonly Option<string> sliding = Define.Value("--sliding", "WIDTH:STEP", "Whole windows, in seconds, within each trial or along the recording.");
    private readonly Option<string[]> trialsWhere = Define.Repeated("--trials-where", "CONDITION", "Only trials such as side=left or 'delay>0.5'. Repeat to require several.");
    private readonly Option<bool> keepInvalid = Define.Flag("--keep-invalid", "Keep windows that overlap NWB's invalid_times.");
    private readonly Option<string> spikeClock = Define.Value("--spike-clock", Clocks.Placeholder, "Whose start the times count from, for spikes stored by trial.");
    private readonly Option<string> neurons = Define.Value("--neurons", "LIST|FILE", "Exactly these ids in this order, such as 1-300,305; or a table with an id column.");
    private readonly Option<string[]> neuronsWhere = Define.Repeated("--neurons-where", "CONDITION", "Only neurons such as KSLabel=good or 'depth<900'. Repeat to require several.");
    private readonly Option<string> orderBy = Define.Value("--order-by", "COLUMN", "Order the neurons by a column; -COLUMN orders downwards.");
    private readonly Option<bool> keepNoise = Define.Flag("--keep-noise", "Keep clusters that Phy labels noise.");
    private readonly Option<string> events = Define.Value("--events", "spikes|bursts", "Replace each neuron's spikes with one event for each burst. [default: spikes]");
    private readonly Option<string> burstSigma = Define.Value("--burst-sigma", "SECONDS", "The Gaussian that smooths a neuron's rate. [default: 0.1]");
    private readonly Option<string> burstThreshold = Define.Value("--burst-threshold", "SHARE", "A burst is above this share of the neuron's peak rate. [default: 0.8]");

    public SourceOptionSet Source { get; } = new();

    public Symbol[] Symbols => [trials, trialsWhere, .. Choosing[1..], .. Source.Symbols];

    /// <summary>The options that mean nothing for a fingerprint file.</summary>
    public Option[] SpikeOnly => [.. Choosing, .. Source.SpikeOnly];

    private Option[] Choosing => [trials, align, window, sliding, keepInvalid, spikeClock, neurons, neuronsWhere, orderBy, keepNoise, events, burstSigma, burstThreshold];

    public string Path(Invocation call) => Source.Paths(call)[0];

    public RawRecording Open(Invocation call) => RecordingFormats.Open(Source.Paths(call), Source.Read(call));

    public ReadOptions Read(Invocation call)
    {
        bool isTable = call[neurons] is { } text && (File.Exists(text) || text.Any(char.IsLetter));
        return new(Source.Read(call))
        {
            Trials = call[trials],
            Align = call[align],
            Window = call.Get(window, Values.Window),
            Sliding = call.Get(sliding, Values.Sliding),
            TrialsWhere = Array.ConvertAll(call[trialsWhere], condition => RowFilter.Parse(trialsWhere.Name, condition)),
            KeepInvalid = call[keepInvalid],
            SpikeClock = call.Get(spikeClock, Clocks.Read),
            NeuronIds = isTable || call[neurons] is null ? null : Values.List(neurons.Name, call[neurons]!),
            NeuronTable = isTable ? call[neurons] : null,
            NeuronsWhere = Array.ConvertAll(call[neuronsWhere], condition => RowFilter.Parse(neuronsWhere.Name, condition)),
            OrderBy = call[orderBy],
            KeepNoise = call[keepNoise],
        };
    }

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
