using Helix.Gpu.Analysis;

namespace Helix.Gpu.Workflows;

/// <summary>The distances between trials, their embedding, and the clusters in it.</summary>
public sealed record CompareResult : AnalysisResult
{
    internal CompareResult(AnalysedTrials analysed)
        : base(analysed)
    {
    }

    /// <summary>How many clusters k-means found.</summary>
    public int ClusterCount { get; internal init; }

    /// <inheritdoc cref="Comparison.DistanceRatio"/>
    public double? DistanceRatio { get; internal init; }

    /// <summary>How often permuted labels give a ratio as large; null without labels.</summary>
    public double? DistanceRatioP { get; internal init; }

    /// <summary>Trials that lie in another label's cluster; null without labels.</summary>
    public int? Misclustered { get; internal init; }

    /// <summary>What computed the distances.</summary>
    public string DistanceDevice { get; internal init; } = "";

    /// <summary>Blocks of distances that were compared with the reference.</summary>
    public int VerifiedBlocks { get; internal init; }

    /// <summary>The largest error among those; null if there are none.</summary>
    public double? WorstDistanceError { get; internal init; }

    /// <summary>Trials × trials.</summary>
    public ReadOnlyMemory<float> Distance => Data.Read<float>("distance");

    /// <summary>Trials × dimensions.</summary>
    public ReadOnlyMemory<double> Embedding => Data.Read<double>("embedding");

    /// <summary>One for each dimension.</summary>
    public ReadOnlyMemory<double> Eigenvalues => Data.Read<double>("eigenvalues");

    /// <summary>Each trial's cluster, from 0.</summary>
    public ReadOnlyMemory<int> Cluster => Data.Read<int>("cluster");
}
