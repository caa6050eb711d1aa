using Helix.Gpu.IO.Containers.Tables;
using Helix.Gpu.IO.Containers.Text;
using Helix.Gpu.Messages;

namespace Helix.Gpu.IO.Recordings;

/// <summary>What it takes to open a recording.</summary>
internal sealed record SourceOptions(Action<string> Warn)
{
    public string? Population { get; init; }

    public string? Variable { get; init; }

    public string[]? Columns { get; init; }

    public TimeUnit? TimeUnit { get; init; }

    public double? SampleRate { get; init; }

    public double TimeOffset { get; init; }

    public TextOptions Text { get; init; } = new();

    /// <summary>For spikes parsed from text; more go to a scratch file.</summary>
    public long MemoryBytes { get; init; } = 128 * ByteSize.MiB;

    /// <summary>The whole memory budget; null if the user set none.</summary>
    public long? Budget { get; init; }

    public CancellationToken Cancellation { get; init; }

    /// <summary>The named one of several things in a file, or the only one.</summary>
    public static string Choose(string path, string option, string? named, IReadOnlyList<string> offered, string what)
    {
        var matching = named is null ? offered : [.. offered.Where(name => name == named.Trim('/'))];
        if (matching is [var only])
        {
            return only;
        }

        string found = named is null ? $"{offered.Count} {what}" : $"no '{named}' among its {what}";
        var cause = new ChoiceNeeded(option, named is null ? offered : []);
        throw new HelixInputException($"{path} has {found}: {Wording.List(offered)}. Choose one with {option}.", cause);
    }
}

/// <summary>The cause of a refusal that one more option would settle. It lets info go on with the first of the choices.</summary>
internal sealed class ChoiceNeeded(string option, IReadOnlyList<string> choices) : Exception
{
    public string Option => option;

    public IReadOnlyList<string> Choices => choices;
}

/// <summary>Which of a recording's spikes to take.</summary>
internal sealed record ReadOptions(SourceOptions Source)
{
    public string? Trials { get; init; }

    /// <summary>Trials in memory, in place of <see cref="Trials"/>.</summary>
    public Table? GivenTrials { get; init; }

    public string? Align { get; init; }

    /// <summary>Seconds from the alignment.</summary>
    public (double From, double To)? Window { get; init; }

    public (double Width, double Step)? Sliding { get; init; }

    public IReadOnlyList<RowFilter> TrialsWhere { get; init; } = [];

    public SpikeClock? SpikeClock { get; init; }

    public bool KeepInvalid { get; init; }

    /// <summary>With no trials and no window, take the whole recording instead of refusing it.</summary>
    public bool MayTakeWhole { get; init; }

    /// <summary>The neurons to use, in order.</summary>
    public IReadOnlyList<long>? NeuronIds { get; init; }

    /// <summary>A table file that lists them, in place of <see cref="NeuronIds"/>.</summary>
    public string? NeuronTable { get; init; }

    public IReadOnlyList<RowFilter> NeuronsWhere { get; init; } = [];

    public string? OrderBy { get; init; }

    public bool KeepNoise { get; init; }
}
