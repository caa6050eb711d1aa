namespace Helix.Gpu.Workflows;

/// <summary>What a recording holds, and a choice of trials to try on it.</summary>
public sealed record RecordingInfo : Result
{
    internal RecordingInfo()
    {
    }

    /// <summary>As a user would name it.</summary>
    public string Format { get; internal init; } = "";

    /// <summary>N.</summary>
    public int NeuronCount { get; internal init; }

    /// <summary>How N was found; null for a fingerprint file.</summary>
    public string? NeuronsFrom { get; internal init; }

    /// <summary>Null for a fingerprint file.</summary>
    public long? SpikeCount { get; internal init; }

    /// <summary>The first and the last spike's time in seconds; null if there is no spike.</summary>
    public (double First, double Last)? SpikeTimes { get; internal init; }

    /// <summary>The columns of a fingerprint file; null for spikes.</summary>
    public int? HelixCount { get; internal init; }

    /// <summary>The populations or variables on offer, of which this is the first; none if there was no choice.</summary>
    public IReadOnlyList<string> Choices { get; internal init; } = [];

    /// <summary>What is known of each neuron; null for a fingerprint file.</summary>
    public TableInfo? Neurons { get; internal init; }

    /// <summary>The tables of trials.</summary>
    public IReadOnlyList<TableInfo> Tables { get; internal init; } = [];

    /// <summary>The settings that opened it, with the choice if one was made.</summary>
    public OpenSettings Opened { get; internal init; } = new();

    /// <summary>A table, or else a window, that holds spikes.</summary>
    public TrialSettings Suggested { get; internal init; } = new();

    /// <summary>The seconds that a sequence lasts, if <see cref="Simulator"/> planted any; else null.</summary>
    public double? PlantedDuration { get; internal init; }

    /// <summary>The suggestion as its reader would type it. It is C#, unless a front end puts its own words here.</summary>
    public string Try { get; init; } = "";

    internal string Path { get; init; } = "";

    /// <summary>The option that takes one of the choices.</summary>
    internal string? ChoiceOption { get; init; }
}

/// <summary>A table of neurons or trials.</summary>
public sealed record TableInfo
{
    internal TableInfo(string name, int rows, IReadOnlyList<(string, string)> columns)
    {
        Name = name;
        Rows = rows;
        Columns = columns;
    }

    /// <summary>As <see cref="TrialSettings.Table"/> takes it.</summary>
    public string Name { get; }

    /// <summary>How many it has.</summary>
    public int Rows { get; }

    /// <summary>Each column, with its values if they are few, or else their range.</summary>
    public IReadOnlyList<(string Name, string Values)> Columns { get; }
}
