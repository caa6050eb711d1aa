using Helix.Gpu.IO.Tables;

namespace Helix.Gpu.IO.Recordings;

/// <summary>Which of a recording's spikes to take. Each member is the command-line option of that name.</summary>
internal sealed record ReadOptions
{
    public string? Trials { get; init; }

    public string? Align { get; init; }

    /// <summary>Seconds from the alignment.</summary>
    public (double From, double To)? Window { get; init; }

    public IReadOnlyList<RowFilter> TrialsWhere { get; init; } = [];
}
