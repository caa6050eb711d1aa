using Helix.Gpu.Distances;
using Helix.Gpu.Kernels.Simd;
using Helix.Gpu.Threading;
using static Helix.Gpu.Kernels.Jit.Compile;

namespace Helix.Gpu.Analysis;

/// <summary>
/// In each training fold: weights the kernels by their agreement with the labels, fits kernel ridge regression,
/// and turns its leave-one-out scores into labels by linear discriminant analysis.
/// </summary>
internal sealed class KernelDecoder(HarmonicKernels kernels, ThreadTeam team, CancellationToken cancellation) : IDisposable
{
    // The ridge, as a share of the kernel's mean diagonal.
    private const double Ridge = 0.3;
    private const double LeastRidge = 1e-8;
    private const double Intercept = 1;
    private const double WeightPower = 1.5;

    private readonly Triangle mixed = new(kernels.Size);
    private double totalWeight;

    /// <summary>With one kernel, and without the back end's share.</summary>
    public static long Bytes(int rows, int labels, int threads)
    {
        long scores = 4L * sizeof(double) * labels * rows;
        return 2 * Triangle.Bytes(rows) + Cholesky.Bytes(rows, threads) + Cholesky.Bytes(labels, threads) + scores;
    }

    /// <summary>Each row's label, from the fold that holds it out.</summary>
    public int[] Predict(Folds folds, Action<double> progress)
    {
        int[] predicted = new int[kernels.Size];
        for (int fold = 0; fold < folds.Count; fold++)
        {
            // Descending, so that the triangle's rows are read in the order in which they lie.
            int[] training = folds.Training(fold);
            Array.Reverse(training);
            int[] heldOut = folds.HeldOut(fold);
            if (training.Length > 0)
            {
                int[] labelOf = Array.ConvertAll(training, row => folds.LabelOf[row]);
                Mix(training, labelOf, folds.Labels);
                foreach (var (at, label) in Classify(training, labelOf, folds.Labels, heldOut).Index())
                {
                    predicted[heldOut[at]] = label;
                }
            }

            progress((fold + 1.0) / folds.Count);
        }

        return predicted;
    }

    public void Dispose() => mixed.Dispose();

    /// <summary>Σ K_ij·alike_ij over the pairs of training rows.</summary>
    [MethodImpl(Hot)]
    private static double Agreement(Triangle kernel, int[] training, int[] labelOf, float[][] alike)
    {
        double total = 0;
        for (int trial = 0; trial < training.Length; trial++)
        {
            var entries = kernel.From(training[trial])[1..];
            var factors = alike[labelOf[trial]].AsSpan(training[trial] + 1);
            var entryVectors = MemoryMarshal.Cast<float, Vector<float>>(entries);
            var factorVectors = MemoryMarshal.Cast<float, Vector<float>>(factors);
            Vector<float> sum = default;
            for (int at = 0; at < entryVectors.Length; at++)
            {
                sum += entryVectors[at] * factorVectors[at];
            }

            total += Vector.Sum(sum);
            for (int at = entryVectors.Length * Vector<float>.Count; at < entries.Length; at++)
            {
                total += entries[at] * factors[at];
            }
        }

        return total;
    }

    /// <summary>For each label and row, the dot product of their centred indicators; zero for a row that is not trained on.</summary>
    [MethodImpl(Hot)]
    private float[][] Alike(int[] training, int[] labelOf, int labels)
    {
        double[] shares = new double[labels];
        Array.ForEach(labelOf, label => shares[label] += 1.0 / labelOf.Length);
        double byChance = VectorMath.Dot(shares, shares);
        float[][] alike = new float[labels][];
        for (int label = 0; label < labels; label++)
        {
            alike[label] = new float[kernels.Size];
            for (int trial = 0; trial < training.Length; trial++)
            {
                int same = labelOf[trial] == label ? 1 : 0;
                alike[label][training[trial]] = (float)(same - shares[label] - shares[labelOf[trial]] + byChance);
            }
        }

        return alike;
    }

    private void Mix(int[] training, int[] labelOf, int labels)
    {
        float[][] alike = Alike(training, labelOf, labels);

        // The power keeps many weak harmonics from diluting a strong one.
        double Weight(Triangle kernel) => Math.Pow(Math.Max(0, Agreement(kernel, training, labelOf, alike)), WeightPower);
        if (kernels.Count == 1 || !TryMix(Weight))
        {
            TryMix(_ => 1);
        }
    }

    /// <summary>Takes the weighted sum of the kernels whose weight is positive. Returns whether any is.</summary>
    private bool TryMix(Func<Triangle, double> weightOf)
    {
        mixed.All.Clear();
        totalWeight = 0;
        for (int index = 0; index < kernels.Count; index++)
        {
            cancellation.ThrowIfCancellationRequested();
            var kernel = kernels.Get(index);
            double weight = weightOf(kernel);
            if (weight > 1e-20)
            {
                VectorMath.AddScaled(mixed.All, (float)weight, kernel.All);
                totalWeight += weight;
            }
        }

        return totalWeight > 0;
    }

    [MethodImpl(Hot)]
    private void Gather(int row, int[] training, Span<double> target)
    {
        double scale = 1 / totalWeight;
        for (int trial = 0; trial < target.Length; trial++)
        {
            target[trial] = scale * mixed[row, training[trial]] + Intercept;
        }
    }

    [MethodImpl(Hot)]
    private int[] Classify(int[] training, int[] labelOf, int labels, int[] heldOut)
    {
        double ridge = Math.Max(Ridge * training.Average(row => (double)mixed[row, row]) / totalWeight, LeastRidge);
        double[][] duals = [.. Enumerable.Range(0, labels).Select(_ => new double[training.Length])];
        using var system = new Cholesky(training.Length);
        for (int trial = 0; trial < training.Length; trial++)
        {
            Gather(training[trial], training, system.Row(trial));
            system.Row(trial)[trial] += ridge;
            duals[labelOf[trial]][trial] = 1;
        }

        system.Factor(team, cancellation);
        double[] inverseDiagonal = system.Solve(duals, team, cancellation);

        double[] likeness = new double[training.Length];
        double[][] scores = new double[heldOut.Length][];
        for (int at = 0; at < heldOut.Length; at++)
        {
            Gather(heldOut[at], training, likeness);
            scores[at] = Array.ConvertAll(duals, dual => VectorMath.Dot(likeness, dual));
        }

        // Each dual coefficient gives way to the score that its trial would get if it were left out.
        for (int label = 0; label < labels; label++)
        {
            for (int trial = 0; trial < training.Length; trial++)
            {
                duals[label][trial] = (labelOf[trial] == label ? 1 : 0) - duals[label][trial] / inverseDiagonal[trial];
            }
        }

        return Discriminant.Predict(duals, labelOf, scores, team, cancellation);
    }
}
