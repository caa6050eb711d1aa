using Helix.Gpu.Messages;
using Helix.Gpu.Sampling;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;
using static Helix.Gpu.Kernels.Jit.Compile;

namespace Helix.Gpu.Analysis;

/// <summary>
/// How labels may be permuted without taking drift for a difference: what counts as one observation, and which may swap.
/// Making it warns of blocks and of unequal windows.
/// </summary>
internal sealed class LabelDesign
{
    private const double BlockedLevel = 0.01;
    private const double LengthLevel = 0.05;
    private const int LeastRuns = 3;
    private const int LeastStretch = 10;

    // Streams of random numbers that no other analysis draws from.
    private const long BlockStream = -1;
    private const long PermutationStream = -2;

    private readonly Range[] stretches;
    private readonly int seed;

    public LabelDesign(Labels labels, AnalysisOptions options)
    {
        seed = options.Seed;
        LabelCount = labels.Count;
        int[][] trials = TrialsInTimeOrder(labels);
        int[] trialLabels = Array.ConvertAll(trials, rows => labels.Of[rows[0]]);
        int[][] runs = Runs(trials, trialLabels);
        int[] runLabels = Array.ConvertAll(runs, rows => labels.Of[rows[0]]);
        IsBlocked = HasTooFewRuns(trialLabels, runs.Length, options.Cancellation);

        bool heedsBlocks = IsBlocked && options.Blocks != BlockHandling.Ignore;
        UsesRuns = heedsBlocks && runLabels.CountBy(label => label).Min(count => count.Value) >= LeastRuns;
        Observations = UsesRuns ? runs : trials;
        LabelOf = UsesRuns ? runLabels : trialLabels;
        bool permutesFreely = options.Blocks == BlockHandling.Ignore || (IsBlocked && !UsesRuns);
        stretches = Resampling.Stretches(LabelOf.Length, permutesFreely ? int.MaxValue : Math.Max(LeastStretch, 2 * labels.Count));

        string? blockDoubt = heedsBlocks ? WarnOfBlocks(runs.Length, options) : null;
        string? lengthDoubt = LengthDoubt(labels, trials, trialLabels, options);
        int alike = 0;
        for (int draw = 0; draw < Resampling.Draws; draw++)
        {
            options.Cancellation.ThrowIfCancellationRequested();
            alike += GroupAlike(LabelOf, Permuted(draw), LabelCount) ? 1 : 0;
        }

        LeastP = (1.0 + alike) / (1 + Resampling.Draws);
        Doubt = blockDoubt ?? lengthDoubt ?? SizeDoubt(options);
    }

    public int LabelCount { get; }

    /// <summary>Whether, in time order, the labels come in fewer runs than chance allows.</summary>
    public bool IsBlocked { get; }

    /// <summary>Whether each observation is a whole run of one label, and not a trial.</summary>
    public bool UsesRuns { get; }

    /// <summary>In time order, the rows whose mean is each observation. They are permuted, and held out, together.</summary>
    public int[][] Observations { get; }

    /// <summary>Each observation's label.</summary>
    public int[] LabelOf { get; }

    /// <summary>Why no test of these labels can give a verdict, as a clause; null if one can.</summary>
    public string? Doubt { get; }

    /// <summary>What even the clearest difference would give, since some draws make the same groups as the true labels.</summary>
    public double LeastP { get; }

    /// <summary>What is permuted and how, as a phrase.</summary>
    public string Description
    {
        get
        {
            string what = UsesRuns ? "whole blocks of one label" : "trials";
            int size = stretches[^1].GetOffsetAndLength(LabelOf.Length).Length;
            return stretches.Length == 1 ? what : $"{what} within stretches of about {size} consecutive ones, to guard against drift";
        }
    }

    /// <summary>Each observation's label in one draw, from 0. It depends on the seed and the draw alone.</summary>
    public int[] Permuted(int draw)
    {
        int[] permuted = [.. LabelOf];
        var random = new SeededRandom(seed, PermutationStream, draw);
        foreach (var stretch in stretches)
        {
            random.Shuffle(permuted.AsSpan(stretch));
        }

        return permuted;
    }

    private static int[][] TrialsInTimeOrder(Labels labels) =>
        [.. labels.Groups.OrderBy(rows => rows.Min(row => labels.Timeline[row].Start))];

    private static int[][] Runs(int[][] trials, int[] trialLabels)
    {
        var runs = new List<List<int>>();
        for (int trial = 0; trial < trials.Length; trial++)
        {
            if (trial == 0 || trialLabels[trial] != trialLabels[trial - 1])
            {
                runs.Add([]);
            }

            runs[^1].AddRange(trials[trial]);
        }

        return [.. runs.Select(rows => rows.ToArray())];
    }

    /// <summary>Whether two labellings make the same groups, whatever they call them. No test can tell those apart.</summary>
    private static bool GroupAlike(int[] first, int[] second, int labelCount)
    {
        int[] twinOf = new int[labelCount];
        Array.Fill(twinOf, -1);
        for (int at = 0; at < first.Length; at++)
        {
            if (twinOf[first[at]] >= 0 && twinOf[first[at]] != second[at])
            {
                return false;
            }

            twinOf[first[at]] = second[at];
        }

        return true;
    }

    /// <summary>Kruskal and Wallis's test, with ties, that the labels' trials are equally long.</summary>
    private static double EqualLengthsP(double[] lengths, int[] trialLabels, int labelCount)
    {
        double[] ranks = lengths.Ranks();
        double middle = (ranks.Length + 1) / 2.0;
        double total = ranks.Sum(rank => Math.Pow(rank - middle, 2));
        var ranksByLabel = ranks.Zip(trialLabels).GroupBy(trial => trial.Second, trial => trial.First);
        double between = ranksByLabel.Sum(own => own.Count() * Math.Pow(own.Average() - middle, 2));
        return total > 0 ? 1 - ChiSquared.CDF(labelCount - 1, (ranks.Length - 1) * between / total) : 1;
    }

    private static string? LengthDoubt(Labels labels, int[][] trials, int[] trialLabels, AnalysisOptions options)
    {
        if (!labels.Timeline.WarnOfUnequalLengths(options))
        {
            return null;
        }

        // Rounded, so that equal lengths tie.
        double[] lengths = Array.ConvertAll(trials, rows => Math.Round(labels.Timeline[rows[0]].Length, 6));
        if (EqualLengthsP(lengths, trialLabels, labels.Count) > LengthLevel)
        {
            return null;
        }

        options.Warn("The windows' lengths differ between the labels. That alone makes their counts and fingerprints differ.");
        return "the windows' lengths differ between the labels, which alone would tell them apart";
    }

    [MethodImpl(Hot)]
    private bool HasTooFewRuns(int[] trialLabels, int runs, CancellationToken cancellation)
    {
        int[] shuffled = [.. trialLabels];
        var random = new SeededRandom(seed, BlockStream);
        int asFew = 0;
        double MostAsFew() => BlockedLevel * (Resampling.Draws + 1) - 1;
        for (int draw = 0; draw < Resampling.Draws && asFew <= MostAsFew(); draw++)
        {
            cancellation.ThrowIfCancellationRequested();
            random.Shuffle(shuffled.AsSpan());
            int drawnRuns = 1;
            for (int trial = 1; trial < shuffled.Length; trial++)
            {
                drawnRuns += shuffled[trial] != shuffled[trial - 1] ? 1 : 0;
            }

            asFew += drawnRuns <= runs ? 1 : 0;
        }

        return asFew <= MostAsFew();
    }

    private string? WarnOfBlocks(int runs, AnalysisOptions options)
    {
        string found = $"The labels come in {runs:N0} blocks";
        string remedy = $"If the trials were only sorted by label afterwards, give {OptionName.Blocks.SetTo("ignore", "BlockHandling.Ignore")}.";
        if (UsesRuns)
        {
            options.Warn($"{found}, so slow drift could pass for a difference. Each block counts as one observation, and is held out whole. {remedy}");
            return null;
        }

        options.Warn($"{found}, fewer than {LeastRuns} for some label. Slow drift would look the same as a difference between them. {remedy}");
        return "the labels come in so few blocks that slow drift would look the same";
    }

    private string? SizeDoubt(AnalysisOptions options)
    {
        if (LeastP <= options.Alpha)
        {
            return null;
        }

        string observations = Wording.Count(LabelOf.Length, UsesRuns ? "block" : "trial");
        string doubt = $"permuting these {observations} cannot give a p below about {LeastP:G2}";
        options.Warn($"No difference can reach the level of {options.Alpha}: {doubt}.");
        return doubt;
    }
}
