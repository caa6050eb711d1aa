using Helix.Gpu.IO.Recordings;
using Helix.Gpu.Messages;
using Helix.Gpu.Orchestration;
using Helix.Gpu.Workflows.Calls;

namespace Helix.Gpu.Workflows;

/// <summary>What a recording's files may not say of themselves.</summary>
public sealed record OpenSettings : CallSettings
{
    /// <summary>Of the budget, for spikes that are parsed from text.</summary>
    internal const double ParsedShare = 0.125;

    /// <summary>A SONATA population, or the path of an NWB units table.</summary>
    public string? Population
    {
        get => (string?)Given[OptionName.Population];
        init => Set(OptionName.Population, value);
    }

    /// <summary>The MATLAB variable of spike times or binned trials, such as spikes.times.</summary>
    public string? Variable
    {
        get => (string?)Given[OptionName.Variable];
        init => Set(OptionName.Variable, value);
    }

    /// <summary>What a text table's columns are: neuron, time, trial, channel, or - for one to pass over.</summary>
    public IReadOnlyList<string>? Columns
    {
        get => (string[]?)Given[OptionName.Columns];
        init => Set(OptionName.Columns, value?.Select(role => role.Trim().ToLowerInvariant()).ToArray());
    }

    /// <summary>The unit of the spike times, where the file does not say or is wrong. Windows are always seconds.</summary>
    public TimeUnit? TimeUnit
    {
        get => Given[OptionName.TimeUnit] is TimeUnit given ? given : null;
        init => SetChoice(OptionName.TimeUnit, value);
    }

    /// <summary>In hertz, for spike times in samples.</summary>
    public double? SampleRate
    {
        get => Given[OptionName.SampleRate] is double given ? given : null;
        init => SetNumber(OptionName.SampleRate, value, 1e-9, 1e12);
    }

    /// <summary>Seconds that are added to every spike time.</summary>
    public double TimeOffset
    {
        get => Given[OptionName.TimeOffset] is double given ? given : 0;
        init => SetNumber(OptionName.TimeOffset, value, -1e15, 1e15);
    }

    /// <summary>The code page of text tables that are not Unicode; windows-1252 unless set.</summary>
    public string? Encoding
    {
        get => (string?)Given[OptionName.Encoding];
        init => Set(OptionName.Encoding, value);
    }

    /// <summary>The decimal mark of text tables, where it is ambiguous.</summary>
    public DecimalMark? DecimalMark
    {
        get => Given[OptionName.DecimalMark] is DecimalMark given ? given : null;
        init => SetChoice(OptionName.DecimalMark, value);
    }

    /// <summary>The budget of the calls to come. Spikes parsed from text take an eighth of it, and the rest wait on disk.</summary>
    public long? MemoryBytes
    {
        get => Given[OptionName.MemoryBytes] is long given ? given : null;
        init => Adopt(As<TransformSettings>() with { MemoryBytes = value });
    }

    internal SourceOptions ToSourceOptions(Call call) => new(call.Warn)
    {
        Population = Population,
        Variable = Variable,
        Columns = (string[]?)Columns,
        TimeUnit = TimeUnit,
        SampleRate = SampleRate,
        TimeOffset = TimeOffset,
        Text = new(Encoding, DecimalMark),
        MemoryBytes = (long)(ParsedShare * Math.Min(MemoryBytes ?? ByteSize.GiB, Resources.LargestBudget)),
        Budget = MemoryBytes is { } budget ? Math.Min(budget, Resources.LargestBudget) : null,
        Cancellation = call.Cancellation,
    };

    internal void RefuseForFingerprints(string because) => Refuse(
        because, OptionName.Population, OptionName.Variable, OptionName.Columns, OptionName.TimeUnit, OptionName.SampleRate, OptionName.TimeOffset);
}
