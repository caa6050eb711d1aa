using Helix.Gpu.IO.Containers.Tables;
using Helix.Gpu.IO.Recordings;
using Helix.Gpu.Workflows.Calls;
using Helix.Gpu.Workflows.Reports;
using Helix.Gpu.Workflows.Runs;

namespace Helix.Gpu.Workflows;

/// <summary>
/// A choice of a recording's windows and neurons, with a method for each analysis. No call changes it.
/// Each throws a <see cref="HelixInputException"/> for input that it cannot use, and a <see cref="HelixDeviceException"/> if a device fails.
/// </summary>
public sealed class Trials
{
    private readonly Experiment? experiment;
    private readonly NeuronChoice? neurons;
    private readonly TrialSelection? windows;
    private readonly Call choosing;

    /// <param name="recording">Spikes or fingerprints.</param>
    /// <param name="settings">The choice.</param>
    /// <param name="earlier">The call that this choice follows.</param>
    /// <param name="searchedNeurons">For a search, which takes a recording with no trials whole: the neurons, chosen already.</param>
    internal Trials(Recording recording, TrialSettings settings, Call earlier, NeuronChoice? searchedNeurons = null)
    {
        Recording = recording;
        Settings = settings;
        choosing = new("trials", settings, earlier);
        settings.Check();
        if (recording.Fingerprints is { } file)
        {
            settings.RefuseForFingerprints(recording.HoldsFingerprints);
            windows = file.Trials;
            Chosen = RowFilter.Matching(Windows.Columns, settings.TrialFilters);
            return;
        }

        var source = recording.Settings.ToSourceOptions(choosing);
        var options = settings.ToReadOptions(source) with { MayTakeWhole = searchedNeurons is not null };
        neurons = searchedNeurons ?? new(recording.Spikes, options);
        WarmUp.Expect(neurons.Index.Ids.Length);
        if (options.MayTakeWhole || !TrialTables.AreAbsent(recording.Spikes, options))
        {
            experiment = new(recording.Spikes, options, neurons);
            windows = experiment.Trials;
        }
    }

    /// <summary>
    /// The number of windows, each a row of a result. Without <see cref="TrialSettings.Sliding"/> each is a trial.
    /// It is 0 for a recording with no trials and no window, which can only be searched for sequences.
    /// </summary>
    public int Count => Chosen?.Length ?? windows?.Count ?? 0;

    /// <summary>The neurons, in helix order.</summary>
    public IReadOnlyList<long> NeuronIds => Array.AsReadOnly(Ids);

    internal Recording Recording { get; }

    internal TrialSettings Settings { get; }

    internal Experiment Experiment => experiment ?? throw (Recording.HasSpikes ? NoTrials() : Recording.HoldsNoSpikes());

    /// <summary>The windows to transform, or all those of a fingerprint file.</summary>
    internal TrialSelection Windows => windows ?? throw NoTrials();

    /// <summary>The rows of a fingerprint file that meet the conditions; null for spikes, whose windows all do.</summary>
    internal int[]? Chosen { get; }

    internal long[] Ids => neurons?.Index.Ids ?? Recording.Fingerprints!.NeuronIds;

    /// <summary>With an entry for each chosen neuron; null for a fingerprint file.</summary>
    internal Table? NeuronColumns => neurons?.Columns;

    /// <summary>Every file that is read, none of which may be replaced.</summary>
    internal IReadOnlyList<string> Files => Recording.HasSpikes ? Experiment.Files : [Recording.Path];

    /// <summary>Computes each trial's fingerprint.</summary>
    /// <param name="settings">Null for all helices, in memory.</param>
    public TransformResult Transform(TransformSettings? settings = null)
    {
        settings ??= new();
        return Perform("transform", settings, null, call => TransformRun.Run(this, settings, call));
    }

    /// <summary>Tests which helices of each trial are stronger than chance.</summary>
    /// <param name="settings">Null for 1,000 surrogates of the shift null.</param>
    public SignificanceResult Significance(SignificanceSettings? settings = null)
    {
        settings ??= new();
        return Perform("significance", settings, null, call => SignificanceRun.Run(this, settings, call));
    }

    /// <summary>Lists the spikes that make some helices.</summary>
    /// <param name="settings">They name the helices.</param>
    public TraceResult Trace(TraceSettings settings)
    {
        ArgumentNullException.ThrowIfNull(settings);
        return Perform("trace", settings, null, call => TraceRun.Run(this, settings, call));
    }

    /// <summary>Measures the distances between trials, embeds them and clusters them.</summary>
    /// <param name="label">The trial column that holds the conditions, if there is one.</param>
    /// <param name="settings">Null for three dimensions.</param>
    public CompareResult Compare(string? label = null, CompareSettings? settings = null)
    {
        settings ??= new();
        return Perform("compare", settings, label, call => CompareRun.Run(this, label, settings, call));
    }

    /// <summary>Predicts a label from the fingerprints, beside chance and beside spike counts alone.</summary>
    /// <param name="label">The trial column that holds the conditions.</param>
    /// <param name="settings">Null for an SVM on the best ten helices, in ten folds.</param>
    public DecodeResult Decode(string label, DecodeSettings? settings = null)
    {
        ArgumentNullException.ThrowIfNull(label);
        settings ??= new();
        return Perform("decode", settings, label, call => DecodeRun.Run(this, label, settings, call));
    }

    /// <summary>Finds the helices that differ between labels.</summary>
    /// <param name="label">The trial column that holds the conditions.</param>
    /// <param name="settings">Null for all helices.</param>
    public ContrastResult Contrast(string label, ContrastSettings? settings = null)
    {
        ArgumentNullException.ThrowIfNull(label);
        settings ??= new();
        return Perform("contrast", settings, label, call => ContrastRun.Run(this, label, settings, call));
    }

    /// <summary>Tests whether trials that cluster with another label also moved like it.</summary>
    /// <param name="label">The trial column that holds the conditions.</param>
    /// <param name="paths">A table with the columns trial (the row, from 0), x and y; or a SpatialSeries of the NWB input.</param>
    /// <param name="settings">Null for three dimensions.</param>
    public PathsResult Paths(string label, string paths, PathsSettings? settings = null)
    {
        ArgumentNullException.ThrowIfNull(label);
        ArgumentNullException.ThrowIfNull(paths);
        return PooledPaths([(this, paths)], label, settings);
    }

    /// <summary>
    /// The test of <see cref="Paths"/> over several recordings. Each is clustered by itself, and permuted within itself.
    /// The result counts the trials and neurons of all; with more than one it has no <see cref="AnalysisResult.Run"/>.
    /// </summary>
    /// <param name="recordings">Each one's trials, and its table or series of paths. All paths must be in one unit.</param>
    /// <param name="label">The trial column that holds the conditions, in every recording.</param>
    /// <param name="settings">Null for three dimensions.</param>
    public static PathsResult PooledPaths(IReadOnlyList<(Trials Trials, string Paths)> recordings, string label, PathsSettings? settings = null)
    {
        ArgumentNullException.ThrowIfNull(recordings);
        ArgumentNullException.ThrowIfNull(label);
        if (recordings.Count == 0)
        {
            throw new HelixInputException("There is no recording to pool. Give at least one, with its paths.");
        }

        settings ??= new();
        var calls = new List<(Trials, string, Call)>();
        foreach (var (trials, paths) in recordings)
        {
            ArgumentNullException.ThrowIfNull(trials, nameof(recordings));
            ArgumentNullException.ThrowIfNull(paths, nameof(recordings));
            trials.CheckUsable();
            calls.Add((trials, paths, new("paths", settings, trials.choosing) { Label = label }));
        }

        using var culture = new InvariantCulture();
        return PathsRun.Run(calls, label, settings);
    }

    /// <summary>Learns the orders in which neurons repeatedly fire: in the trials, or with none in the whole recording.</summary>
    /// <param name="duration">Roughly how long a sequence lasts, in seconds.</param>
    /// <param name="label">A trial column by whose values the events are counted, if there is one.</param>
    /// <param name="settings">Null for a result in memory.</param>
    public SequencesResult Sequences(double duration, string? label = null, SequencesSettings? settings = null)
    {
        Recording.ThrowIfDisposed();
        settings = (settings ?? new()) with { Duration = duration };
        using var culture = new InvariantCulture();
        return SequencesRun.Run(this, settings, new("sequences", settings, choosing) { Label = label });
    }

    /// <summary>Runs every analysis that applies, and makes a report.</summary>
    /// <param name="label">The trial column that holds the conditions, if there is one.</param>
    /// <param name="settings">With an output, that folder gets report.html, results.h5 and figures/.</param>
    public AnalyzeResult Analyze(string? label = null, AnalyzeSettings? settings = null)
    {
        settings ??= new();
        bool needsWindows = settings.Duration is null;
        return Perform("analyze", settings, label, call => ReportRun.Run(this, label, settings, call), needsWindows);
    }

    /// <summary>Times the transform, from spikes in memory to fingerprints in memory.</summary>
    /// <param name="settings">Null for the best of five runs.</param>
    public BenchResult Bench(BenchSettings? settings = null)
    {
        settings ??= new();
        return Perform("bench", settings, null, call => BenchRun.Run(this, settings, call));
    }

    /// <summary>The same trials and neurons in another window, as part of a call.</summary>
    internal Trials During(Epoch epoch, Call call) =>
        new(Recording, Settings with { Align = epoch.Align, Window = epoch.Window, Sliding = null }, call);

    /// <summary>What a search for sequences covers: whole trials and not their sliding windows, or else the whole recording.</summary>
    internal Trials ForSearch(Call call)
    {
        if (neurons is null)
        {
            throw Recording.HoldsNoSpikes();
        }

        return windows is { IsSliding: false } ? this : new(Recording, Settings with { Sliding = null }, call, neurons);
    }

    private HelixInputException NoTrials() => TrialTables.NoTrials(Recording.Spikes);

    private void CheckUsable(bool needsWindows = true)
    {
        Recording.ThrowIfDisposed();
        if (needsWindows && windows is null)
        {
            throw NoTrials();
        }
    }

    private T Perform<T>(string command, CallSettings settings, string? label, Func<Call, T> run, bool needsWindows = true)
    {
        CheckUsable(needsWindows);
        using var culture = new InvariantCulture();
        return run(new(command, settings, choosing) { Label = label });
    }
}
