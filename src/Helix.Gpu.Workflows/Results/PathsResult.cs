using Helix.Gpu.Analysis;

namespace Helix.Gpu.Workflows;

/// <summary>Whether trials whose spikes look like another label's also moved like it.</summary>
public sealed record PathsResult : AnalysisResult
{
    private readonly PathComparison comparison;

    internal PathsResult(AnalysedTrials analysed, PathComparison comparison, long[] sourceRows)
        : base(analysed)
    {
        this.comparison = comparison;
        MisclusteredRows = [.. comparison.Misclustered.Select(trial => (int)sourceRows[trial.Trial])];
    }

    /// <summary>The source rows of the trials that lie in another label's cluster.</summary>
    public IReadOnlyList<int> MisclusteredRows { get; }

    /// <inheritdoc cref="PathComparison.ToPredicted"/>
    public double? ToPredicted => comparison.ToPredicted;

    /// <inheritdoc cref="PathComparison.ToTrue"/>
    public double? ToTrue => comparison.ToTrue;

    /// <inheritdoc cref="PathComparison.Baseline"/>
    public double? Baseline => comparison.Baseline;

    /// <inheritdoc cref="PathComparison.P"/>
    public double? P => comparison.P;

    /// <summary>The paper's signed-rank test, which also finds a pull where one label's paths merely scatter more.</summary>
    public double? PWilcoxon => comparison.P;

    /// <summary>The recordings that were pooled.</summary>
    public int RecordingCount { get; internal init; } = 1;

    /// <summary>For each of <see cref="MisclusteredRows"/>, its recording, from 0.</summary>
    public IReadOnlyList<int> MisclusteredRecordings { get; internal init; } = [];
}
