namespace Helix.Gpu.Workflows;

/// <summary>What an analysis of many trials' fingerprints found.</summary>
public abstract record AnalysisResult : Result
{
    private protected AnalysisResult(AnalysedTrials analysed) => Analysed = analysed;

    /// <summary>Rows that were analysed: trials, or sliding windows.</summary>
    public int TrialCount => Analysed.TrialCount;

    /// <summary>N.</summary>
    public int NeuronCount => Analysed.NeuronCount;

    /// <summary>The label's values, in the order that the result follows; null if no label was given.</summary>
    public IReadOnlyList<string>? Labels => Analysed.Labels;

    /// <summary>Trials that were left out because they have no label.</summary>
    public int UnlabelledTrials => Analysed.Unlabelled;

    /// <summary>How the fingerprints were computed; null if they came from a file.</summary>
    public TransformSummary? Run => Analysed.Run;

    internal AnalysedTrials Analysed { get; }
}

/// <summary>What every analysis says of its input.</summary>
internal sealed record AnalysedTrials(int TrialCount, string RowNoun, int NeuronCount, IReadOnlyList<string>? Labels, int Unlabelled, TransformSummary? Run);
