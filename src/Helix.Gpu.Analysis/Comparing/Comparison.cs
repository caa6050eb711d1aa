using Helix.Gpu.Distances;
using Helix.Gpu.Messages;
using Helix.Gpu.Threading;

namespace Helix.Gpu.Analysis;

/// <summary>The size of the embedding, and the number of clusters.</summary>
public sealed record CompareOptions : AnalysisOptions
{
    /// <summary>At most one for each trial.</summary>
    public int Dimensions { get; init; } = 3;

    /// <summary>Null means one for each label, or 3 without labels.</summary>
    public int? Clusters { get; init; }
}

/// <summary>The distances between trials, their embedding in a few dimensions, and the clusters in it.</summary>
public sealed class Comparison
{
    private readonly double[] points;

    private Comparison(DistanceMatrix distances, double[] eigenvalues, double[] points, int[] clusters)
    {
        this.points = points;
        Distances = distances;
        Eigenvalues = eigenvalues;
        Clusters = clusters;
    }

    /// <summary>The number of trials.</summary>
    public int Count => Distances.Count;

    /// <summary>The distance matrix's, one for each dimension, in falling order of magnitude.</summary>
    public IReadOnlyList<double> Eigenvalues { get; }

    /// <summary>Trials × dimensions: the distance matrix times its leading eigenvectors.</summary>
    public ReadOnlyMemory<double> Embedding => points;

    /// <summary>Each trial's k-means cluster, numbered from 0 in order of first appearance.</summary>
    public IReadOnlyList<int> Clusters { get; }

    /// <summary>
    /// The mean distance between label centroids over the mean distance from a trial to its own, in the embedding.
    /// Null without labels, or if every trial lies on its centroid.
    /// </summary>
    public double? DistanceRatio { get; private init; }

    /// <summary>
    /// How often labels that are permuted among nearby trials give a ratio as large. Where they come in blocks, the blocks' means are tested.
    /// Null without labels.
    /// </summary>
    public double? DistanceRatioP { get; private init; }

    internal DistanceMatrix Distances { get; }

    internal Points Points => new(points, Eigenvalues.Count);

    /// <summary>Compares all pairs of trials. The distance matrix, 4 bytes a pair, must fit in memory.</summary>
    /// <param name="fingerprints">At least two that differ.</param>
    /// <param name="labels">Null if there are none.</param>
    /// <param name="options">Null for three dimensions.</param>
    /// <exception cref="HelixInputException">The fingerprints are all the same, or too many.</exception>
    public static Comparison Of(FingerprintSet fingerprints, Labels? labels = null, CompareOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(fingerprints);
        options ??= new();
        int count = fingerprints.Count;
        if (count < 2)
        {
            throw new HelixInputException($"Comparing needs at least two trials. Give a table of trials, or use {OptionName.Sliding}.");
        }

        labels?.CheckCount(count);
        int dimensions = Math.Min(AnalysisOptions.InRange(options.Dimensions, 1, 100, "The number of dimensions"), count);
        int clusters = AnalysisOptions.InRange(options.Clusters ?? labels?.Count ?? Math.Min(3, count), 1, count, "The number of clusters");
        fingerprints.CheckDiffer();
        using var team = new ThreadTeam(options.Resources.Threads);
        void OnDistances(double share) => options.OnProgress?.Invoke(0.9 * share);
        var distances = new DistanceMatrix(fingerprints, options.Compute, team, OnDistances, options.Cancellation);
        var pairs = Lanczos.Leading(new(distances, team), dimensions, options.Cancellation);
        double[] embedding = new double[count * dimensions];
        for (int axis = 0; axis < dimensions; axis++)
        {
            var (value, vector) = pairs[axis];
            double scale = value * Math.Sign(vector.MaxBy(Math.Abs));
            for (int trial = 0; trial < count; trial++)
            {
                embedding[trial * dimensions + axis] = scale * vector[trial];
            }
        }

        var points = new Points(embedding, dimensions);
        double[] eigenvalues = [.. pairs.Select(pair => pair.Value)];
        int[] clusterOf = KMeans.Cluster(points, clusters, options.Seed, team, options.Cancellation);
        return new(distances, eigenvalues, embedding, clusterOf)
        {
            DistanceRatio = labels is null ? null : DistanceRatios.Of(points, labels),
            DistanceRatioP = labels is null ? null : DistanceRatios.P(points, labels, options with { OnProgress = null }),
        };
    }

    /// <summary>‖μ_i − μ_j‖</summary>
    /// <param name="first">A trial, from 0.</param>
    /// <param name="second">Another.</param>
    public unsafe float Distance(int first, int second)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)first, (uint)Count, nameof(first));
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)second, (uint)Count, nameof(second));
        float distance = Distances[first][second];
        GC.KeepAlive(this);
        return distance;
    }

    internal int CountMisclustered(Labels labels) => PredictedLabels(labels).Where((label, trial) => label != labels.Of[trial]).Count();

    /// <summary>The label that each trial's cluster stands for, with clusters and labels matched one to one; −1 for a cluster left over.</summary>
    internal int[] PredictedLabels(Labels labels)
    {
        int size = Math.Max(labels.Count, Clusters.Max() + 1);
        double[][] costs = [.. Enumerable.Range(0, size).Select(_ => new double[size])];
        for (int trial = 0; trial < Count; trial++)
        {
            costs[Clusters[trial]][labels.Of[trial]]--;
        }

        int[] labelOf = Assignment.Cheapest(costs);
        return [.. Clusters.Select(cluster => labelOf[cluster] < labels.Count ? labelOf[cluster] : -1)];
    }
}
