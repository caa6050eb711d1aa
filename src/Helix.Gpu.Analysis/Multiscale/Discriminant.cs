using Helix.Gpu.Kernels.Simd;
using Helix.Gpu.Threading;
using static Helix.Gpu.Kernels.Jit.Compile;

namespace Helix.Gpu.Analysis;

/// <summary>Linear discriminant analysis with equal priors: the nearest mean of a label, by the spread within labels.</summary>
internal static class Discriminant
{
    // Of the mean variance. The scores of all labels add up to nearly one, so their covariance alone is nearly singular.
    private const double Shrinkage = 0.01;

    /// <param name="scores">For each label, its score in every training trial. They are overwritten.</param>
    /// <param name="labelOf">Of the training trials. A label that none has is never predicted.</param>
    /// <param name="heldOut">For each trial to be predicted, its score for every label. They are overwritten.</param>
    /// <param name="team">Threads.</param>
    /// <param name="cancellation">Stops the work.</param>
    [MethodImpl(Hot)]
    public static int[] Predict(double[][] scores, int[] labelOf, double[][] heldOut, ThreadTeam team, CancellationToken cancellation)
    {
        int[] sizes = new int[scores.Length];
        Array.ForEach(labelOf, label => sizes[label]++);
        double[][] means = Array.ConvertAll(scores, _ => new double[scores.Length]);
        double variance = 0;
        for (int score = 0; score < scores.Length; score++)
        {
            for (int trial = 0; trial < labelOf.Length; trial++)
            {
                means[labelOf[trial]][score] += scores[score][trial] / sizes[labelOf[trial]];
            }

            for (int trial = 0; trial < labelOf.Length; trial++)
            {
                scores[score][trial] -= means[labelOf[trial]][score];
            }

            variance += VectorMath.Dot(scores[score], scores[score]) / scores.Length;
        }

        using var spread = new Cholesky(scores.Length);
        for (int row = 0; row < scores.Length; row++)
        {
            for (int column = 0; column <= row; column++)
            {
                spread.Row(row)[column] = VectorMath.Dot(scores[row], scores[column]);
            }

            spread.Row(row)[row] += Math.Max(Shrinkage * variance, 1e-30);
        }

        spread.Factor(team, cancellation);
        Array.ForEach([.. means, .. heldOut], point => spread.Whiten(point));
        return Array.ConvertAll(heldOut, point => Nearest(point, means, sizes));
    }

    [MethodImpl(Hot)]
    private static int Nearest(double[] point, double[][] means, int[] sizes)
    {
        int nearest = 0;
        double least = double.PositiveInfinity;
        for (int label = 0; label < means.Length; label++)
        {
            double distance = 0;
            for (int score = 0; score < point.Length; score++)
            {
                double apart = point[score] - means[label][score];
                distance += apart * apart;
            }

            if (sizes[label] > 0 && distance < least)
            {
                (nearest, least) = (label, distance);
            }
        }

        return nearest;
    }
}
