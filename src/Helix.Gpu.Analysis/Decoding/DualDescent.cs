using Helix.Gpu.Kernels.Simd;
using Helix.Gpu.Sampling;
using static Helix.Gpu.Kernels.Jit.Compile;

namespace Helix.Gpu.Analysis;

/// <summary>
/// Solves the problem of <see cref="LinearSvm"/> one multiplier α at a time, in passes of O(rows × features).
/// The intercept is the multiplier of Σ y·α = 0 in an augmented Lagrangian, so it stays free.
/// Few passes are needed where a plane can part the labels, as it can with many features.
/// </summary>
internal sealed class DualDescent
{
    // By how much a margin may miss the conditions of the optimum.
    private const double Tolerance = 1e-9;

    private readonly double[][] rows;
    private readonly int positives;
    private readonly double[] centre;
    private readonly double[] curvatures;
    private readonly double[] alphas;
    private readonly double[] weights;
    private readonly double penalty;
    private double intercept;
    private double imbalance;

    /// <param name="features">The positive rows, then the negative ones.</param>
    /// <param name="positives">How many come first.</param>
    public DualDescent(double[][] features, int positives)
    {
        this.positives = positives;
        centre = new double[features[0].Length];
        foreach (double[] row in features)
        {
            VectorMath.AddScaled<double>(centre, 1.0 / features.Length, row);
        }

        // Centring moves only the intercept, and parts it from the weights.
        rows = Array.ConvertAll(features, Centred);
        double[] squares = Array.ConvertAll(rows, row => VectorMath.Dot(row, row));
        penalty = Math.Max(2 * squares.Average() / rows.Length, 1e-6);
        curvatures = Array.ConvertAll(squares, square => square + penalty);
        alphas = new double[rows.Length];
        weights = new double[centre.Length];
    }

    /// <summary>The optimum; null if it takes more work than this many passes over all rows, or leaves the intercept open.</summary>
    public (double[] Weights, double Intercept)? Solve(int mostPasses, CancellationToken cancellation)
    {
        int[] order = [.. Enumerable.Range(0, rows.Length)];
        var random = new SeededRandom(0);
        int active = order.Length;
        double violation = double.PositiveInfinity, lastFullViolation = double.PositiveInfinity;
        for (long visits = 0; visits < (long)mostPasses * rows.Length;)
        {
            cancellation.ThrowIfCancellationRequested();
            bool isFull = active == order.Length;
            visits += active;
            random.Shuffle(order.AsSpan(0, active));
            violation = Pass(order, ref active, restingMargin: violation);
            if (isFull && violation <= Tolerance)
            {
                bool fixesIntercept = alphas.Any(alpha => alpha is > 1e-9 and < 1 - 1e-9);
                return fixesIntercept ? (weights, intercept - VectorMath.Dot(weights, centre)) : null;
            }

            // Resting rows are looked at again each time the others have made headway.
            lastFullViolation = isFull ? violation : lastFullViolation;
            if (active == 0 || violation <= Math.Max(0.3 * lastFullViolation, Tolerance))
            {
                active = order.Length;
            }
        }

        return null;
    }

    private double[] Centred(double[] row)
    {
        double[] centred = [.. row];
        VectorMath.AddScaled<double>(centred, -1, centre);
        return centred;
    }

    /// <summary>Returns the worst violation. Rows that press on a bound by more than the resting margin move behind the active ones.</summary>
    [MethodImpl(Hot)]
    private double Pass(int[] order, ref int active, double restingMargin)
    {
        double worst = 0;
        for (int at = active - 1; at >= 0; at--)
        {
            int row = order[at];
            double sign = row < positives ? 1 : -1;
            double slope = sign * (VectorMath.Dot(weights, rows[row]) + intercept + penalty * imbalance) - 1;
            bool pressesOnBound = slope > 0 ? alphas[row] == 0 : alphas[row] == 1;
            if (pressesOnBound)
            {
                if (Math.Abs(slope) > restingMargin)
                {
                    active--;
                    (order[at], order[active]) = (order[active], row);
                }

                continue;
            }

            double alpha = Math.Clamp(alphas[row] - slope / curvatures[row], 0, 1);
            double change = sign * (alpha - alphas[row]);
            alphas[row] = alpha;
            imbalance += change;
            VectorMath.AddScaled<double>(weights, change, rows[row]);
            worst = Math.Max(worst, Math.Abs(slope));
        }

        intercept += penalty * imbalance;
        return Math.Max(worst, Math.Abs(penalty * imbalance));
    }
}
