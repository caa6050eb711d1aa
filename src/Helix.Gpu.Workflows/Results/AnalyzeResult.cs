using Helix.Gpu.Analysis;

namespace Helix.Gpu.Workflows;

/// <summary>A report, and the findings in it. What is null did not apply.</summary>
public sealed record AnalyzeResult : AnalysisResult
{
    internal AnalyzeResult(AnalysedTrials analysed)
        : base(analysed)
    {
    }

    /// <summary>Each question that applies: "labels", "timing", "helices", "coordination", "sequences" and "paths".</summary>
    public IReadOnlyDictionary<string, Verdict> Verdicts { get; internal init; } = new Dictionary<string, Verdict>();

    /// <summary>The label of whole trials, tested and predicted at all time scales.</summary>
    public DecodeResult? Multiscale { get; internal init; }

    /// <summary>The page, which needs no other file.</summary>
    public string Html { get; internal init; } = "";

    /// <summary>The path of report.html; null if nothing was written.</summary>
    public string? Report { get; internal init; }

    /// <summary>The names of the figures.</summary>
    public IReadOnlyList<string> Figures { get; internal init; } = [];

    /// <summary>What each trial was compared with.</summary>
    public NullModel? Null { get; internal init; }

    /// <summary>The helices, over all trials, that are significant within their trial under that null.</summary>
    public long? SignificantFdr { get; internal init; }

    /// <summary>Those that are significant when the false discovery rate is held over all trials, as the page counts them.</summary>
    public long? SignificantOverall { get; internal init; }

    /// <summary>Those that are significant within their trial under the paper's uniform null.</summary>
    public long? SignificantFdrUniform { get; internal init; }

    /// <inheritdoc cref="Comparison.DistanceRatio"/>
    public double? DistanceRatio { get; internal init; }

    /// <summary>How often permuted labels give a ratio as large.</summary>
    public double? DistanceRatioP { get; internal init; }

    /// <summary>Of the helices that differ between labels, those that best separate them, best first.</summary>
    public IReadOnlyList<int> SelectiveHelices { get; internal init; } = [];

    /// <summary>The label, predicted by the SVM.</summary>
    public DecodeResult? Decoding { get; internal init; }

    /// <summary>Each of <see cref="AnalyzeSettings.Epochs"/>, decoded by itself.</summary>
    public IReadOnlyList<(string Name, DecodeResult Result)> Epochs { get; internal init; } = [];

    /// <summary>The search that <see cref="AnalyzeSettings.Duration"/> asks for. Its datasets are the report's sequences/.</summary>
    public SequencesResult? Sequences { get; internal init; }

    /// <summary>Whether misclustered trials moved like their cluster.</summary>
    public PathsResult? Paths { get; internal init; }

    /// <summary>The sentences that open the page.</summary>
    internal IReadOnlyList<string> Sentences { get; init; } = [];
}
