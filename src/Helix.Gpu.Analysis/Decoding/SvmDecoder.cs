using Helix.Gpu.Kernels.Simd;
using Helix.Gpu.Messages;
using static Helix.Gpu.Kernels.Jit.Compile;

namespace Helix.Gpu.Analysis;

/// <summary>Cross-validates one-against-one linear SVMs. Ranking and standardising see the training rows only.</summary>
internal static class SvmDecoder
{
    public static int[] Predict(FingerprintSet fingerprints, Folds folds, DecodeOptions options)
    {
        int trials = fingerprints.Count, taken = Math.Min(options.Top ?? int.MaxValue, fingerprints.Columns);
        double bytesEach = BytesPerFold(trials, taken);
        double rowBytes = RowBytes(trials, taken, folds.Count, fingerprints.Columns);
        options.Resources.Require(rowBytes + bytesEach, $"An SVM on {taken:N0} helices ({OptionName.Top} takes fewer)");
        int[][] chosen = ChooseColumns(fingerprints, folds, taken, options);
        int[] wanted = [.. chosen.SelectMany(columns => columns).Distinct().Order()];
        var rows = ReadColumns(fingerprints, wanted, options.Cancellation);

        int threads = (int)Math.Clamp((options.Resources.MemoryBytes - rowBytes) / bytesEach, 1, options.Resources.Threads);
        var fitting = options with
        {
            Compute = options.Compute with { Threads = threads },
            OnProgress = share => options.OnProgress?.Invoke(0.5 + share / 2),
        };
        int[] predicted = new int[trials];
        fitting.For(folds.Count, fold =>
        {
            int[] columns = Array.ConvertAll(chosen[fold], column => Array.BinarySearch(wanted, column));
            double[][] features = Standardise(rows, columns, folds.Training(fold));
            Vote(features, folds, fold, predicted, options.Cancellation);
        });
        return predicted;
    }

    public static double BytesPerFold(int trials, int taken) => 16.0 * taken * (2.0 * trials + Math.Min(2 * taken, trials));

    /// <summary>The columns that any fold takes.</summary>
    public static double RowBytes(int trials, int taken, int folds, int columns) => 8.0 * trials * Math.Min((long)taken * folds, columns);

    /// <summary>For each fold, the columns that it trains on.</summary>
    private static int[][] ChooseColumns(FingerprintSet fingerprints, Folds folds, int taken, DecodeOptions options)
    {
        if (taken == fingerprints.Columns)
        {
            int[] all = [.. Enumerable.Range(0, taken)];
            return [.. Enumerable.Repeat(all, folds.Count)];
        }

        var ranking = options with { OnProgress = share => options.OnProgress?.Invoke(share / 2) };
        return HelixRanking.Best(fingerprints, folds, taken, ranking);
    }

    private static ComplexSingle[][] ReadColumns(FingerprintSet fingerprints, int[] columns, CancellationToken cancellation)
    {
        var needed = columns.Length == fingerprints.Columns
            ? fingerprints
            : fingerprints.Only(Array.ConvertAll(columns, column => fingerprints.Helices[column]));
        var rows = new ComplexSingle[fingerprints.Count][];
        for (int trial = 0; trial < rows.Length; trial++)
        {
            cancellation.ThrowIfCancellationRequested();
            rows[trial] = new ComplexSingle[columns.Length];
            needed.ReadFinite(trial, 0, rows[trial]);
        }

        return rows;
    }

    [MethodImpl(Hot)]
    private static double[][] Standardise(ComplexSingle[][] rows, int[] columns, int[] training)
    {
        double[][] features = Array.ConvertAll(rows, row => Parts(row, columns));
        int width = 2 * columns.Length;
        double[] means = new double[width], squares = new double[width], variances = new double[width], scales = new double[width];
        foreach (int trial in training)
        {
            double[] row = features[trial];
            for (int feature = 0; feature < width; feature++)
            {
                means[feature] += row[feature] / training.Length;
                squares[feature] += row[feature] * row[feature];
            }
        }

        foreach (double[] row in features)
        {
            VectorMath.AddScaled<double>(row, -1, means);
        }

        foreach (int trial in training)
        {
            double[] row = features[trial];
            for (int feature = 0; feature < width; feature++)
            {
                variances[feature] += row[feature] * row[feature] / training.Length;
            }
        }

        for (int feature = 0; feature < width; feature++)
        {
            // A part that varies only by rounding, such as the imaginary part of a count, must not be blown up to unit size.
            double size = (squares[feature] + squares[feature ^ 1]) / training.Length;
            scales[feature] = variances[feature] > 1e-11 * size + 1e-30 ? 1 / Math.Sqrt(variances[feature]) : 0;
        }

        foreach (double[] row in features)
        {
            for (int feature = 0; feature < width; feature++)
            {
                row[feature] *= scales[feature];
            }
        }

        return features;
    }

    /// <summary>Each column's real part, then its imaginary part.</summary>
    [MethodImpl(Hot)]
    private static double[] Parts(ComplexSingle[] row, int[] columns)
    {
        double[] parts = new double[2 * columns.Length];
        for (int at = 0; at < columns.Length; at++)
        {
            parts[2 * at] = row[columns[at]].Real;
            parts[2 * at + 1] = row[columns[at]].Imaginary;
        }

        return parts;
    }

    /// <summary>Predicts the fold's rows. Tied votes go to the label that comes first.</summary>
    private static void Vote(double[][] features, Folds folds, int fold, int[] predicted, CancellationToken cancellation)
    {
        int[] held = folds.HeldOut(fold);
        var training = folds.Training(fold).ToLookup(trial => folds.LabelOf[trial], trial => features[trial]);
        int[][] votes = Array.ConvertAll(held, _ => new int[folds.Labels]);

        // With permuted labels, overlap can leave a label with nothing to train on. It is then never predicted.
        int[] trained = [.. Enumerable.Range(0, folds.Labels).Where(training.Contains)];
        foreach (int first in trained)
        {
            Array.ForEach(votes, own => own[first]++);
            foreach (int second in trained.Where(label => label > first))
            {
                cancellation.ThrowIfCancellationRequested();
                var (weights, intercept) = LinearSvm.Fit([.. training[first]], [.. training[second]], cancellation);
                for (int at = 0; at < held.Length; at++)
                {
                    votes[at][VectorMath.Dot(weights, features[held[at]]) + intercept > 0 ? first : second]++;
                }
            }
        }

        for (int at = 0; at < held.Length; at++)
        {
            predicted[held[at]] = Array.IndexOf(votes[at], votes[at].Max());
        }
    }
}
