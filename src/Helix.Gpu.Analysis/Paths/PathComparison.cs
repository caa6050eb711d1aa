using Helix.Gpu.Sampling;
using static Helix.Gpu.Kernels.Jit.Compile;

namespace Helix.Gpu.Analysis;

/// <summary>A point of a movement path.</summary>
/// <param name="X">In any unit.</param>
/// <param name="Y">In the same unit.</param>
public readonly record struct PathPoint(double X, double Y);

/// <summary>A trial that lies in another label's cluster.</summary>
/// <param name="Trial">From 0.</param>
/// <param name="PredictedLabel">Its cluster's label, as an index into <see cref="Labels.Names"/>.</param>
/// <param name="ToPredicted">Its path's mean distance to those of that label's correctly clustered trials.</param>
/// <param name="ToTrue">The same for its own label.</param>
public readonly record struct MisclusteredTrial(int Trial, int PredictedLabel, double ToPredicted, double ToTrue);

/// <summary>Whether trials whose spikes look like another label's also moved like it, by discrete Fréchet distance.</summary>
public sealed class PathComparison
{
    // The baseline is a mean over pairs, whose number grows as the square of the trials; past this many they are sampled.
    private const int MostBaselinePairs = 20_000;

    private readonly double[] gaps;
    private readonly double[] baselineDistances;
    private readonly PathPull pull;

    private PathComparison(MisclusteredTrial[] trials, double[] gaps, double[] baselineDistances, PathPull pull, double alpha)
    {
        this.gaps = gaps;
        this.baselineDistances = baselineDistances;
        this.pull = pull;
        Misclustered = trials;
        Baseline = baselineDistances.Length > 0 ? baselineDistances.Average() : null;
        if (trials.Length == 0)
        {
            Doubt = "there is no misclustered trial to test";
            return;
        }

        ToPredicted = trials.Average(trial => trial.ToPredicted);
        ToTrue = trials.Average(trial => trial.ToTrue);
        P = pull.P;
        PWilcoxon = Wilcoxon.AboveZero(gaps);
        Doubt = pull.LeastP > alpha ? $"permuting the clusters of so few trials cannot give a p below about {pull.LeastP:G2}" : null;
    }

    /// <summary>The trials that were tested.</summary>
    public IReadOnlyList<MisclusteredTrial> Misclustered { get; }

    /// <summary>Their mean distance to the predicted label's paths; null if there are none.</summary>
    public double? ToPredicted { get; }

    /// <summary>Their mean distance to the true label's paths; null if there are none.</summary>
    public double? ToTrue { get; }

    /// <summary>The mean distance between correctly clustered trials of one label; null if no label has two.</summary>
    public double? Baseline { get; }

    /// <summary>
    /// How often clusters that are permuted within each label bring the predicted label's paths as much closer than the true label's.
    /// Null if no trial is misclustered.
    /// </summary>
    public double? P { get; }

    /// <summary>The paper's signed-rank test, which also finds a pull where one label's paths merely scatter more.</summary>
    public double? PWilcoxon { get; }

    /// <summary>Why the test can give no verdict, as a clause; null if it can.</summary>
    internal string? Doubt { get; }

    /// <summary>Matches clusters to labels one to one, and measures the trials that lie in another label's cluster.</summary>
    /// <param name="comparison">Made with these labels.</param>
    /// <param name="labels">One for each trial.</param>
    /// <param name="paths">One for each trial.</param>
    /// <param name="options">Null for seed 0.</param>
    /// <exception cref="HelixInputException">A trial has no path.</exception>
    public static PathComparison Of(Comparison comparison, Labels labels, IReadOnlyList<PathPoint[]> paths, AnalysisOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(comparison);
        ArgumentNullException.ThrowIfNull(labels);
        ArgumentNullException.ThrowIfNull(paths);
        options ??= new();
        return Pool([OfRecording(comparison, labels, paths, recording: 0, options)], options);
    }

    /// <summary>One test of several recordings, each permuted within itself. Each trial keeps its own recording's indexes.</summary>
    internal static PathComparison Pool(IReadOnlyList<PathComparison> recordings, AnalysisOptions options)
    {
        var pooled = new PathComparison(
            [.. recordings.SelectMany(each => each.Misclustered)],
            [.. recordings.SelectMany(each => each.gaps)],
            [.. recordings.SelectMany(each => each.baselineDistances)],
            recordings.Aggregate(PathPull.None, (sum, each) => sum.Plus(each.pull)),
            options.Alpha);
        if (pooled is { P: not null, Doubt: { } doubt })
        {
            options.Warn($"The paths cannot reach the level of {options.Alpha}: {doubt}.");
        }

        return pooled;
    }

    /// <summary>One of the recordings to pool, which are numbered from 0.</summary>
    internal static PathComparison OfRecording(
        Comparison comparison, Labels labels, IReadOnlyList<PathPoint[]> paths, int recording, AnalysisOptions options)
    {
        labels.CheckCount(comparison.Count);
        CheckPaths(paths, comparison.Count);

        int[] predicted = comparison.PredictedLabels(labels);
        int[] CorrectOf(int label) => Array.FindAll(labels.RowsOf(label), trial => predicted[trial] == label);
        int[][] correct = [.. Enumerable.Range(0, labels.Count).Select(CorrectOf)];
        bool HasCorrect(int label) => label >= 0 && correct[label].Length > 0;
        int[] strays = [.. Enumerable.Range(0, predicted.Length).Where(trial => predicted[trial] != labels.Of[trial])];
        int[] testable = Array.FindAll(strays, trial => HasCorrect(predicted[trial]) && HasCorrect(labels.Of[trial]));
        if (testable.Length < strays.Length)
        {
            options.Warn(
                $"{strays.Length - testable.Length} misclustered trials are left out: "
                + "their own or their predicted label has no correctly clustered trial.");
        }

        var trials = new MisclusteredTrial[testable.Length];
        double Distance(int one, int other) => Frechet(paths[one], paths[other], options.Cancellation);
        double MeanDistance(int trial, int label) => correct[label].Average(other => Distance(trial, other));
        var measuring = options with { OnProgress = share => options.OnProgress?.Invoke(share / 4) };
        measuring.For(trials.Length, at =>
        {
            int trial = testable[at];
            trials[at] = new(trial, predicted[trial], MeanDistance(trial, predicted[trial]), MeanDistance(trial, labels.Of[trial]));
        });

        var pairs = BaselinePairs(correct, options.Seed);
        double[] distances = new double[pairs.Count];
        var unreported = options with { OnProgress = null };
        unreported.For(pairs.Count, at => distances[at] = Distance(pairs[at].First, pairs[at].Second));

        var testing = options with { OnProgress = share => options.OnProgress?.Invoke((1 + 3 * share) / 4) };
        var pull = trials.Length > 0 ? PathPermutations.Pull(labels, predicted, paths, recording, testing) : PathPull.None;
        return new(trials, GapOfEachTrial(trials, labels), distances, pull, options.Alpha);
    }

    /// <summary>The shortest leash with which two walkers can step along their paths, neither going back.</summary>
    [MethodImpl(Hot)]
    internal static double Frechet(PathPoint[] a, PathPoint[] b, CancellationToken cancellation = default)
    {
        double[] leash = new double[b.Length];
        Array.Fill(leash, double.PositiveInfinity);
        for (int i = 0; i < a.Length; i++)
        {
            cancellation.ThrowIfCancellationRequested();
            double diagonal = i == 0 ? 0 : double.PositiveInfinity, before = double.PositiveInfinity;
            for (int j = 0; j < leash.Length; j++)
            {
                double dx = a[i].X - b[j].X, dy = a[i].Y - b[j].Y, above = leash[j];
                leash[j] = before = double.MaxNative(dx * dx + dy * dy, double.MinNative(before, double.MinNative(above, diagonal)));
                diagonal = above;
            }
        }

        return Math.Sqrt(leash[^1]);
    }

    /// <summary>Windows of one trial are not independent, so the signed-rank test sees their mean.</summary>
    private static double[] GapOfEachTrial(MisclusteredTrial[] windows, Labels labels)
    {
        var gaps = windows.ToDictionary(window => window.Trial, window => window.ToTrue - window.ToPredicted);
        double MeanGap(int[] rows) => rows.Where(gaps.ContainsKey).Average(row => gaps[row]);
        return [.. labels.Groups.Where(rows => rows.Any(gaps.ContainsKey)).Select(MeanGap)];
    }

    private static void CheckPaths(IReadOnlyList<PathPoint[]> paths, int trials)
    {
        static bool IsUsable(PathPoint[]? path) => path is { Length: > 0 } && path.All(point => double.IsFinite(point.X + point.Y));
        for (int trial = 0; trial < Math.Max(paths.Count, trials); trial++)
        {
            if (trial >= Math.Min(paths.Count, trials) || !IsUsable(paths[trial]))
            {
                throw new HelixInputException($"Trial {trial} has no path of finite points. Give one for each of the {trials} trials.");
            }
        }
    }

    private static List<(int First, int Second)> BaselinePairs(int[][] correct, int seed)
    {
        double kept = MostBaselinePairs / correct.Sum(trials => trials.Length * (trials.Length - 1.0) / 2);
        var random = new SeededRandom(seed);
        var pairs = new List<(int, int)>();
        foreach (int[] trials in correct)
        {
            for (int second = 1; second < trials.Length; second++)
            {
                pairs.AddRange(trials.Take(second).Where(_ => random.NextDouble() < kept).Select(first => (first, trials[second])));
            }
        }

        return pairs;
    }
}
