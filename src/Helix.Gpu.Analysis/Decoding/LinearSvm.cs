using Helix.Gpu.Kernels.Simd;

namespace Helix.Gpu.Analysis;

/// <summary>
/// min ½‖w‖² + Σ max(0, 1 − y(w·x + b)): hinge loss with C = 1 and a free intercept. A primal-dual interior-point method
/// takes a few dozen steps of O(rows × features²) however much the classes overlap, where SMO can take millions.
/// With many rows and many features those steps are dear, so <see cref="DualDescent"/> is tried first.
/// </summary>
internal static class LinearSvm
{
    // Up to this many rows or features, all the interior-point steps cost no more than the passes of the descent.
    private const int MostForInteriorPoint = 32;

    // With more rows than this for each feature, labels that overlap stall the descent, and the steps grow only as the rows do.
    private const int MostRowsPerFeature = 4;

    public static (double[] Weights, double Intercept) Fit(double[][] positives, double[][] negatives, CancellationToken cancellation = default)
    {
        double[][] rows = [.. positives, .. negatives];
        int rank = Math.Min(rows.Length, rows[0].Length);
        bool suitsDescent = rank > MostForInteriorPoint && rows.Length <= MostRowsPerFeature * rank;

        // The descent gives up once it has cost about as much as the interior-point method would.
        var descended = suitsDescent ? new DualDescent(rows, positives.Length).Solve(6 * rank, cancellation) : null;
        return descended ?? ByInteriorPoint(rows, positives.Length, cancellation);
    }

    /// <summary>The positive rows come first.</summary>
    internal static (double[] Weights, double Intercept) ByInteriorPoint(double[][] rows, int positives, CancellationToken cancellation)
    {
        // The weights lie in the span of the rows, so with more features than rows it pays to work in that span.
        var basis = rows[0].Length > rows.Length ? Orthonormal(rows) : null;
        double[] InBasis(double[] row) => [.. basis.Select(axis => VectorMath.Dot(axis, row))];
        double[] solution = new InteriorPoint(basis is null ? rows : Array.ConvertAll(rows, InBasis), positives).Solve(cancellation);
        double[] weights = basis is null ? solution[..^1] : new double[rows[0].Length];
        for (int axis = 0; axis < basis?.Count; axis++)
        {
            VectorMath.AddScaled<double>(weights, solution[axis], basis[axis]);
        }

        return (weights, solution[^1]);
    }

    private static List<double[]> Orthonormal(double[][] rows)
    {
        var basis = new List<double[]>();
        foreach (double[] row in rows)
        {
            double[] rest = [.. row];
            basis.ForEach(axis => VectorMath.AddScaled<double>(rest, -VectorMath.Dot(rest, axis), axis));
            double norm = Math.Sqrt(VectorMath.Dot(rest, rest));
            if (norm > 1e-6 * Math.Sqrt(VectorMath.Dot(row, row)))
            {
                basis.Add(Array.ConvertAll(rest, value => value / norm));
            }
        }

        return basis;
    }
}
