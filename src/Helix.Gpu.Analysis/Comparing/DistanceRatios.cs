using static Helix.Gpu.Kernels.Jit.Compile;

namespace Helix.Gpu.Analysis;

/// <summary>The mean distance between label centroids over the mean distance from a point to its own.</summary>
internal static class DistanceRatios
{
    /// <summary>Null if every point lies on its centroid.</summary>
    public static double? Of(Points points, Labels labels)
    {
        double ratio = Ratio(points, labels.Of, labels.Count);
        return double.IsFinite(ratio) ? ratio : null;
    }

    /// <summary>How often permuted labels give the design's observations a ratio as large.</summary>
    public static double P(Points points, Labels labels, AnalysisOptions options)
    {
        var design = new LabelDesign(labels, options);
        int[] observationOf = new int[points.Count];
        foreach (var (observation, rows) in design.Observations.Index())
        {
            Array.ForEach(rows, row => observationOf[row] = observation);
        }

        var observations = points.Centroids(observationOf, design.Observations.Length);
        double[] draws = new double[Resampling.Draws];
        options.For(draws.Length, draw => draws[draw] = Ratio(observations, design.Permuted(draw), labels.Count));
        return new NullDistribution(draws).P(Ratio(observations, design.LabelOf, labels.Count));
    }

    [MethodImpl(Hot)]
    private static double Ratio(Points points, int[] labelOf, int labels)
    {
        var centroids = points.Centroids(labelOf, labels);
        double within = 0, between = 0;
        for (int point = 0; point < labelOf.Length; point++)
        {
            within += Math.Sqrt(Points.SquaredDistance(points[point], centroids[labelOf[point]]));
        }

        for (int first = 1; first < labels; first++)
        {
            for (int second = 0; second < first; second++)
            {
                between += Math.Sqrt(Points.SquaredDistance(centroids[first], centroids[second]));
            }
        }

        within /= labelOf.Length;
        between /= labels * (labels - 1) / 2;
        return within > 1e-6 * between ? between / within : double.PositiveInfinity;
    }
}
