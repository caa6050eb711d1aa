using Helix.Gpu.Sampling;
using static Helix.Gpu.Kernels.Jit.Compile;

namespace Helix.Gpu.Analysis;

/// <summary>Permutes one recording's clusters within each label, over the Fréchet distances of all pairs of trials.</summary>
internal sealed class PathPermutations
{
    // The distances cost the square of all the paths' points, so long paths lower the number of trials, though not below the least.
    private const double MostPoints = 500_000;
    private const int LeastSample = 500;
    private const long Stream = -4;

    private readonly Labels labels;
    private readonly float[][] distances;

    // For each row, the sum of its distances to each label's rows.
    private readonly double[][] totals;

    private PathPermutations(Labels labels, PathPoint[][] paths, AnalysisOptions options)
    {
        this.labels = labels;
        int count = paths.Length;
        options.Resources.Require(count * (4.0 * count + 8.0 * labels.Count), $"Comparing the paths of {count:N0} trials");
        distances = Array.ConvertAll(paths, _ => new float[count]);
        options.For(count, first =>
        {
            for (int second = 0; second < first; second++)
            {
                double distance = PathComparison.Frechet(paths[first], paths[second], options.Cancellation);
                distances[first][second] = distances[second][first] = (float)distance;
            }
        });
        totals = Array.ConvertAll(distances, SumByLabel);
    }

    /// <param name="labels">Of all rows.</param>
    /// <param name="predicted">The label of each row's cluster, or −1.</param>
    /// <param name="paths">Each row's.</param>
    /// <param name="recording">Pooled recordings are permuted independently.</param>
    /// <param name="options">The seed and the resources.</param>
    public static PathPull Pull(Labels labels, int[] predicted, IReadOnlyList<PathPoint[]> paths, int recording, AnalysisOptions options)
    {
        int mostRows = (int)Math.Clamp(MostPoints / paths.Average(path => path.Length), LeastSample, StratifiedSample.MostTrials);
        int[]? sample = StratifiedSample.Of(labels, "The test of paths", options, mostRows);
        int[] rows = sample ?? [.. Enumerable.Range(0, predicted.Length)];
        var test = new PathPermutations(sample is null ? labels : labels.Take(sample), Array.ConvertAll(rows, row => paths[row]), options);
        return test.Permute(Array.ConvertAll(rows, row => predicted[row]), recording, options with { OnProgress = null });
    }

    private PathPull Permute(int[] predicted, int recording, AnalysisOptions options)
    {
        // A trial hands all its windows' clusters to another with as many windows.
        int[][][] strata = [.. labels.Groups.GroupBy(rows => (labels.Of[rows[0]], rows.Length)).Select(trials => trials.ToArray())];
        double[] draws = new double[Resampling.Draws];
        bool[] isUnchanged = new bool[draws.Length];
        options.For(draws.Length, draw =>
        {
            int[] permuted = Permuted(predicted, strata, new(options.Seed, Stream, (long)recording * draws.Length + draw));
            draws[draw] = SumOfGaps(permuted);
            isUnchanged[draw] = permuted.AsSpan().SequenceEqual(predicted);
        });
        return new(SumOfGaps(predicted), draws, isUnchanged);
    }

    private static int[] Permuted(int[] predicted, int[][][] strata, SeededRandom random)
    {
        int[] permuted = new int[predicted.Length];
        foreach (int[][] trials in strata)
        {
            int[][] donors = [.. trials];
            random.Shuffle(donors.AsSpan());
            for (int trial = 0; trial < trials.Length; trial++)
            {
                for (int window = 0; window < trials[trial].Length; window++)
                {
                    permuted[trials[trial][window]] = predicted[donors[trial][window]];
                }
            }
        }

        return permuted;
    }

    private double[] SumByLabel(float[] row)
    {
        double[] sums = new double[labels.Count];
        for (int other = 0; other < row.Length; other++)
        {
            sums[labels.Of[other]] += row[other];
        }

        return sums;
    }

    /// <summary>The number of its terms is the same in every permutation, so the sum tests the mean.</summary>
    private double SumOfGaps(int[] predicted)
    {
        List<int>[] strays = [.. labels.Names.Select(_ => new List<int>())];
        int[] correct = new int[labels.Count];
        for (int row = 0; row < predicted.Length; row++)
        {
            if (predicted[row] == labels.Of[row])
            {
                correct[labels.Of[row]]++;
            }
            else
            {
                strays[labels.Of[row]].Add(row);
            }
        }

        bool HasCorrect(int label) => label >= 0 && correct[label] > 0;
        double ToCorrect(int row, int label) => (totals[row][label] - SumAt(distances[row], strays[label])) / correct[label];
        return strays.SelectMany(rows => rows)
            .Where(row => HasCorrect(labels.Of[row]) && HasCorrect(predicted[row]))
            .Sum(row => ToCorrect(row, labels.Of[row]) - ToCorrect(row, predicted[row]));
    }

    [MethodImpl(Hot)]
    private static double SumAt(float[] values, List<int> places)
    {
        double sum = 0;
        foreach (int place in places)
        {
            sum += values[place];
        }

        return sum;
    }
}
