using Helix.Gpu.Analysis;
using Helix.Gpu.IO.Containers.Tables;
using Helix.Gpu.IO.Recordings;
using Helix.Gpu.Kernels.Spikes;
using Helix.Gpu.Messages;
using Helix.Gpu.Planning;
using Helix.Gpu.Workflows.Settings;

namespace Helix.Gpu.Workflows;

/// <summary>What is transformed.</summary>
public enum EventKind
{
    /// <summary>The spikes themselves.</summary>
    Spikes,

    /// <summary>One event for each burst of each neuron.</summary>
    Bursts,
}

/// <summary>Which of a recording's windows, trials and neurons to take.</summary>
public sealed record TrialSettings : CallSettings
{
    private static readonly OptionName StartsName = new(nameof(Starts), "--trials") { Keyword = "start" };
    private static readonly OptionName StopsName = new(nameof(Stops), "--trials") { Keyword = "stop" };
    private static readonly OptionName ColumnsName = new(nameof(Columns), "--trials") { Keyword = "columns" };
    private static readonly OptionName NeuronTableName = new(nameof(NeuronTable), "--neurons");

    /// <summary>The trials: an NWB interval table, a table file, or "none". The recording's own unless set.</summary>
    public string? Table
    {
        get => (string?)Given[OptionName.Table];
        init => Set(OptionName.Table, value);
    }

    /// <summary>Each trial's start in seconds, for trials that are in no file.</summary>
    public IReadOnlyList<double>? Starts
    {
        get => (double[]?)Given[StartsName];
        init => Set(StartsName, value?.ToArray());
    }

    /// <summary>Each trial's end in seconds, for trials that are in no file.</summary>
    public IReadOnlyList<double>? Stops
    {
        get => (double[]?)Given[StopsName];
        init => Set(StopsName, value?.ToArray());
    }

    /// <summary>Labels and events of trials that are in no file: arrays of numbers, booleans or text, with an entry for each trial.</summary>
    public IReadOnlyDictionary<string, Array>? Columns
    {
        get => (IReadOnlyDictionary<string, Array>?)Given[ColumnsName];
        init => Set(ColumnsName, value?.ToDictionary(column => column.Key, column => (Array)column.Value.Clone()));
    }

    /// <summary>Only trials that meet all of these, such as "side=left" or "delay>0.5".</summary>
    public IReadOnlyList<string> TrialsWhere
    {
        get => (string[]?)Given[OptionName.TrialsWhere] ?? [];
        init => SetConditions(OptionName.TrialsWhere, value);
    }

    /// <summary>The column of the event that <see cref="Window"/> counts from; the trial's start unless set.</summary>
    public string? Align
    {
        get => (string?)Given[OptionName.Align];
        init => Set(OptionName.Align, value);
    }

    /// <summary>Seconds from the event, or with no trials on the recording's clock. From start to stop unless set.</summary>
    public (double From, double To)? Window
    {
        get => Given[OptionName.Window] is ValueTuple<double, double> given ? given : null;
        init => Set(OptionName.Window, value is { } window ? CheckWindow(OptionName.Window, window) : null);
    }

    /// <summary>Whole windows of this width in seconds, this far apart, within each trial or along the recording.</summary>
    public (double Width, double Step)? Sliding
    {
        get => Given[OptionName.Sliding] is ValueTuple<double, double> given ? given : null;
        init
        {
            if (value is var (width, step) && !(width >= 1e-6 && step >= 1e-6 && double.IsFinite(width + step)))
            {
                throw Bad(OptionName.Sliding, value, "WIDTH:STEP in seconds, each at least 1e-6, such as 0.2:0.05");
            }

            Set(OptionName.Sliding, value);
        }
    }

    /// <summary>Keep windows that overlap NWB's invalid_times.</summary>
    public bool KeepInvalid
    {
        get => Given.Has(OptionName.KeepInvalid);
        init => SetFlag(OptionName.KeepInvalid, value);
    }

    /// <summary>Whose start the times count from, for spikes that are stored by trial.</summary>
    public SpikeClock? SpikeClock
    {
        get => Given[OptionName.SpikeClock] is SpikeClock given ? given : null;
        init => SetChoice(OptionName.SpikeClock, value);
    }

    /// <summary>Exactly these ids in this order, silent or not. Unless set, the file's order, or else ascending id.</summary>
    public IReadOnlyList<long>? Neurons
    {
        get => (IReadOnlyList<long>?)Given[OptionName.Neurons];
        init
        {
            Limits.CheckNeurons(value?.Count ?? 1, $"{OptionName.Neurons}");
            Set(OptionName.Neurons, value is null ? null : new NumberRuns<long>(value));
        }
    }

    /// <summary>A table file whose id column names the neurons, in place of <see cref="Neurons"/>.</summary>
    public string? NeuronTable
    {
        get => (string?)Given[NeuronTableName];
        init => Set(NeuronTableName, value);
    }

    /// <summary>Only neurons that meet all of these, such as "KSLabel=good" or "depth&lt;900".</summary>
    public IReadOnlyList<string> NeuronsWhere
    {
        get => (string[]?)Given[OptionName.NeuronsWhere] ?? [];
        init => SetConditions(OptionName.NeuronsWhere, value);
    }

    /// <summary>Order the neurons by this column; a minus sign before its name orders downwards.</summary>
    public string? OrderBy
    {
        get => (string?)Given[OptionName.OrderBy];
        init => Set(OptionName.OrderBy, value);
    }

    /// <summary>Keep the clusters that Phy labels noise.</summary>
    public bool KeepNoise
    {
        get => Given.Has(OptionName.KeepNoise);
        init => SetFlag(OptionName.KeepNoise, value);
    }

    /// <summary>The spikes unless set.</summary>
    public EventKind Events
    {
        get => Given[OptionName.Events] is EventKind given ? given : EventKind.Spikes;
        init => SetChoice(OptionName.Events, value);
    }

    /// <summary>The Gaussian that smooths a neuron's rate for finding bursts, in seconds; 0.1 unless set.</summary>
    public double BurstSigma
    {
        get => Given[OptionName.BurstSigma] is double given ? given : Bursts.DefaultSigma;
        init => SetNumber(OptionName.BurstSigma, value, 1e-4, 1e3);
    }

    /// <summary>A burst is above this share of the neuron's peak rate; 0.8 unless set.</summary>
    public double BurstThreshold
    {
        get => Given[OptionName.BurstThreshold] is double given ? given : Bursts.DefaultThreshold;
        init => SetNumber(OptionName.BurstThreshold, value, 1e-3, 0.999);
    }

    internal RowFilter[] TrialFilters => Filters(OptionName.TrialsWhere, (string[])TrialsWhere);

    internal static (double From, double To) CheckWindow(OptionName option, (double From, double To) window) =>
        new Window(window.From, window.To).IsValid ? window : throw Bad(option, window, "A:B in seconds with A before B, such as -0.1:0.3");

    /// <summary>Refuses options that do not go together.</summary>
    internal void Check()
    {
        if (Events != EventKind.Bursts)
        {
            Refuse($"{OptionName.Events} is not bursts", OptionName.BurstSigma, OptionName.BurstThreshold);
        }

        if (Table is not null)
        {
            Refuse($"{OptionName.Table} names the trials", StartsName, StopsName, ColumnsName);
        }

        if (Neurons is not null)
        {
            Refuse($"{OptionName.Neurons} names the neurons", NeuronTableName);
        }
    }

    /// <summary>Of fingerprints that are made already, only the trials can still be chosen.</summary>
    internal void RefuseForFingerprints(string because) =>
        Refuse(because, [.. Given.All.Select(option => option.Name).Where(name => name != OptionName.TrialsWhere)]);

    internal ReadOptions ToReadOptions(SourceOptions source) => new(source)
    {
        Trials = Table,
        GivenTrials = Starts is null && Stops is null && Columns is null ? null : ArrayTable.Of(Starts, Stops, Columns),
        TrialsWhere = TrialFilters,
        Align = Align,
        Window = Window,
        Sliding = Sliding,
        KeepInvalid = KeepInvalid,
        SpikeClock = SpikeClock,
        NeuronIds = Neurons,
        NeuronTable = NeuronTable,
        NeuronsWhere = Filters(OptionName.NeuronsWhere, (string[])NeuronsWhere),
        OrderBy = OrderBy,
        KeepNoise = KeepNoise,
    };

    private static RowFilter[] Filters(OptionName option, string[] conditions) =>
        Array.ConvertAll(conditions, condition => RowFilter.Parse($"{option}", condition));

    private void SetConditions(OptionName option, IReadOnlyList<string> conditions)
    {
        string[] copy = [.. conditions];
        var parsed = Filters(option, copy);
        Set(option, parsed.Length > 0 ? copy : null);
    }
}
