using Helix.Gpu.Kernels.Simd;
using static Helix.Gpu.Kernels.Jit.Compile;

namespace Helix.Gpu.Analysis;

/// <summary>
/// min ½‖w‖² + Σ max(0, 1 − y(w·x + b)): hinge loss with C = 1 and a free intercept. A primal-dual interior-point method
/// takes a few dozen steps of O(rows × features²) however much the classes overlap, where SMO can take millions.
/// With many rows and many features those steps are dear, so <see cref="DualDescent"/> is tried first.
/// </summary>
internal static class LinearSvm
{
    private const double Gap = 1e-9, Centring = 0.15;
    private const int MostSteps = 200;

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
        double[][] signed = new double[rows.Length][];
        for (int row = 0; row < rows.Length; row++)
        {
            double[] features = [.. basis?.ConvertAll(axis => VectorMath.Dot(axis, rows[row])).ToArray() ?? rows[row], 1];
            VectorMath.AddScaled<double>(signed[row] = new double[features.Length], row < positives ? 1 : -1, features);
        }

        double[] solution = Solve(signed, cancellation), weights = basis is null ? solution[..^1] : new double[rows[0].Length];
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

    /// <summary>Rows are y·(x, 1). Each has a multiplier α in (0, 1), a hinge ξ, and a surplus s = row·θ + ξ − 1.</summary>
    [MethodImpl(Hot)]
    private static double[] Solve(double[][] rows, CancellationToken cancellation)
    {
        int count = rows.Length, size = rows[0].Length;
        double[] theta = new double[size], move = new double[size], system = new double[size * size], target = new double[count], weight = new double[count];
        var state = new (double Alpha, double Hinge, double Surplus)[count];
        var change = new (double Alpha, double Hinge, double Surplus)[count];
        Array.Fill(state, (0.5, 2, 1));
        double gap = 1.5, infeasible = 1;
        for (int step = 0; step < MostSteps && (gap > Gap || infeasible > Gap); step++)
        {
            cancellation.ThrowIfCancellationRequested();
            double mu = Centring * gap / 2;
            Array.Clear(system);
            for (int at = 0; at < size; at++)
            {
                (system[at * size + at], move[at]) = at < size - 1 ? (1, -theta[at]) : (0, 0);
            }

            for (int row = 0; row < count; row++)
            {
                var (alpha, hinge, surplus) = state[row];
                weight[row] = 1 / (hinge / (1 - alpha) + surplus / alpha);
                target[row] = 1 - VectorMath.Dot(rows[row], theta) - mu / (1 - alpha) + mu / alpha;
                VectorMath.AddScaled<double>(move, alpha + weight[row] * target[row], rows[row]);
                AddOuterProduct(system, rows[row], weight[row]);
            }

            SolveByCholesky(system, move);
            double length = 1;
            for (int row = 0; row < count; row++)
            {
                var (alpha, hinge, surplus) = state[row];
                double rise = weight[row] * (target[row] - VectorMath.Dot(rows[row], move));
                change[row] = (rise, (mu + hinge * rise) / (1 - alpha) - hinge, (mu - surplus * rise) / alpha - surplus);
                length = Within(Within(Within(Within(length, alpha, rise), 1 - alpha, -rise), hinge, change[row].Hinge), surplus, change[row].Surplus);
            }

            VectorMath.AddScaled<double>(theta, length, move);
            gap = 0;
            infeasible *= 1 - length;
            for (int row = 0; row < count; row++)
            {
                ref var now = ref state[row];
                now = (now.Alpha + length * change[row].Alpha, now.Hinge + length * change[row].Hinge, now.Surplus + length * change[row].Surplus);
                gap += (now.Alpha * now.Surplus + (1 - now.Alpha) * now.Hinge) / count;
            }
        }

        return theta;
    }

    /// <summary>Shortens a step so that a positive value stays positive.</summary>
    [MethodImpl(Inline)]
    private static double Within(double length, double value, double change) => -change * length > 0.99 * value ? 0.99 * value / -change : length;

    /// <summary>Only the lower triangle is kept right.</summary>
    [MethodImpl(Hot)]
    private static unsafe void AddOuterProduct(double[] system, double[] row, double weight)
    {
        fixed (double* matrix = system, x = row)
        {
            for (nint line = 0, size = row.Length; line < size; line++)
            {
                double* target = matrix + line * size;
                double factor = weight * x[line];
                nint at = 0;
                for (; at <= line && at + Vector<double>.Count <= size; at += Vector<double>.Count)
                {
                    (Vector.Load(target + at) + factor * Vector.Load(x + at)).Store(target + at);
                }

                for (; at <= line; at++)
                {
                    target[at] += factor * x[at];
                }
            }
        }
    }

    /// <summary>In place. Near the optimum the system is nearly singular, so a lost pivot freezes its unknown, where MathNet would throw.</summary>
    [MethodImpl(Hot)]
    private static void SolveByCholesky(double[] system, double[] right)
    {
        int size = right.Length;
        for (int line = 0; line < size; line++)
        {
            var lower = system.AsSpan(line * size, line + 1);
            for (int at = 0; at < line; at++)
            {
                lower[at] = (lower[at] - VectorMath.Dot(lower[..at], system.AsSpan(at * size, at))) / system[at * size + at];
            }

            double pivot = lower[line] - VectorMath.Dot(lower[..line], lower[..line]);
            lower[line] = pivot > 1e-15 * lower[line] ? Math.Sqrt(pivot) : 1e100;
            right[line] = (right[line] - VectorMath.Dot(lower[..line], right)) / lower[line];
        }

        for (int line = size - 1; line >= 0; line--)
        {
            right[line] /= system[line * size + line];
            VectorMath.AddScaled<double>(right.AsSpan(0, line), -right[line], system.AsSpan(line * size, line));
        }
    }
}
