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
        double bytesEach = 16.0 * taken * (2.0 * trials + Math.Min(2 * taken, trials));
        double rowBytes = 8.0 * trials * Math.Min((long)taken * folds.Count, fingerprints.Columns);
        options.Resources.Require(rowBytes + bytesEach, $"An SVM on {taken:N0} helices ({OptionName.Top} takes fewer)");
        int[][] chosen = ChooseColumns(fingerprints, folds, taken, options);
        int[] wanted = [.. chosen.SelectMany(columns => columns).Distinct().Order()];
        var rows = ReadColumns(fingerprints, wanted);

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
            double[][] features = Standardise(rows, columns, folds, fold);
            Vote(features, folds, fold, predicted, options.Cancellation);
        });
        return predicted;
    }

    /// <summary>For each fold, the columns that it trains on.</summary>
    private static int[][] ChooseColumns(FingerprintSet fingerprints, Folds folds, int taken, DecodeOptions options)
    {
        if (taken == fingerprints.Columns)
        {
            int[] all = [.. Enumerable.Range(0, taken)];
            return [.. Enumerable.Repeat(all, folds.Count)];
        }

        var ranking = options with { OnProgress = share => options.OnProgress?.Invoke(share / 2) };
        return HelixRanking.Best(fingerprints, folds.LabelOf, folds.FoldOf, taken, ranking)[..^1];
    }

    private static ComplexSingle[][] ReadColumns(FingerprintSet fingerprints, int[] columns)
    {
        var needed = columns.Length == fingerprints.Columns
            ? fingerprints
            : fingerprints.Only(Array.ConvertAll(columns, column => fingerprints.Helices[column]));
        var rows = new ComplexSingle[fingerprints.Count][];
        for (int trial = 0; trial < rows.Length; trial++)
        {
            rows[trial] = new ComplexSingle[columns.Length];
            needed.ReadFinite(trial, 0, rows[trial]);
        }

        return rows;
    }

    [MethodImpl(Hot)]
    private static double[][] Standardise(ComplexSingle[][] rows, int[] columns, Folds folds, int fold)
    {
        double[][] features = Array.ConvertAll(rows, row => new double[2 * columns.Length]);
        int[] training = [.. Enumerable.Range(0, rows.Length).Where(trial => folds.FoldOf[trial] != fold)];
        for (int feature = 0; feature < 2 * columns.Length; feature++)
        {
            double Value(int trial) => feature % 2 == 0 ? rows[trial][columns[feature / 2]].Real : rows[trial][columns[feature / 2]].Imaginary;
            double mean = 0, variance = 0, size = 0;
            foreach (int trial in training)
            {
                mean += Value(trial) / training.Length;
                size += Verification.RowChecker.Square(rows[trial][columns[feature / 2]].ToComplex()) / training.Length;
            }

            foreach (int trial in training)
            {
                variance += (Value(trial) - mean) * (Value(trial) - mean) / training.Length;
            }

            // A part that varies only by rounding, such as the imaginary part of a count, must not be blown up to unit size.
            double scale = variance > 1e-11 * size + 1e-30 ? 1 / Math.Sqrt(variance) : 0;
            for (int trial = 0; trial < rows.Length; trial++)
            {
                features[trial][feature] = (Value(trial) - mean) * scale;
            }
        }

        return features;
    }

    /// <summary>Predicts the fold's rows. Tied votes go to the label that comes first.</summary>
    private static void Vote(double[][] features, Folds folds, int fold, int[] predicted, CancellationToken cancellation)
    {
        int[] held = [.. Enumerable.Range(0, features.Length).Where(trial => folds.FoldOf[trial] == fold)];
        var training = Enumerable.Range(0, features.Length)
            .Where(trial => folds.FoldOf[trial] != fold)
            .ToLookup(trial => folds.LabelOf[trial], trial => features[trial]);
        int[][] votes = Array.ConvertAll(held, _ => new int[folds.Labels]);
        for (int first = 0; first < folds.Labels; first++)
        {
            for (int second = first + 1; second < folds.Labels; second++)
            {
                cancellation.ThrowIfCancellationRequested();
                var (weights, intercept) = LinearSvm.Fit([.. training[first]], [.. training[second]]);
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
