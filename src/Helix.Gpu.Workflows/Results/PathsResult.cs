using Helix.Gpu.Analysis;

namespace Helix.Gpu.Workflows;

/// <summary>Whether trials whose spikes look like another label's also moved like it.</summary>
public sealed record PathsResult : AnalysisResult
{
    internal PathsResult(AnalysedTrials analysed, PathComparison comparison, long[] sourceRows)
        : this(analysed, comparison, [[.. comparison.Misclustered.Select(trial => (int)sourceRows[trial.Trial])]])
    {
    }

    internal PathsResult(AnalysedTrials analysed, PathComparison comparison, IReadOnlyList<int>[] rowsOfEachRecording)
        : base(analysed)
    {
        Comparison = comparison;
        RecordingCount = rowsOfEachRecording.Length;
        MisclusteredRows = [.. rowsOfEachRecording.SelectMany(rows => rows)];
        MisclusteredRecordings = [.. rowsOfEachRecording.SelectMany((rows, recording) => rows.Select(_ => recording))];
    }

    /// <summary>The source rows of the trials that lie in another label's cluster.</summary>
    public IReadOnlyList<int> MisclusteredRows { get; }

    /// <inheritdoc cref="PathComparison.ToPredicted"/>
    public double? ToPredicted => Comparison.ToPredicted;

    /// <inheritdoc cref="PathComparison.ToTrue"/>
    public double? ToTrue => Comparison.ToTrue;

    /// <inheritdoc cref="PathComparison.Baseline"/>
    public double? Baseline => Comparison.Baseline;

    /// <inheritdoc cref="PathComparison.P"/>
    public double? P => Comparison.P;

    /// <summary>The paper's signed-rank test, which also finds a pull where one label's paths merely scatter more.</summary>
    public double? PWilcoxon => Comparison.PWilcoxon;

    /// <summary>The recordings that were pooled.</summary>
    public int RecordingCount { get; }

    /// <summary>For each of <see cref="MisclusteredRows"/>, its recording, from 0.</summary>
    public IReadOnlyList<int> MisclusteredRecordings { get; }

    internal PathComparison Comparison { get; }
}
