using Helix.Gpu.Sampling;

namespace Helix.Gpu.Analysis;

/// <summary>Keeps tests whose cost grows as the square of the trials within bounds.</summary>
internal static class StratifiedSample
{
    public const int MostTrials = 5000;

    // A rare label keeps this many, or all that it has, so that it can still be tested and held out.
    private const int LeastOfALabel = 50;
    private const long Stream = -3;

    /// <summary>The rows of a seeded sample of each label's trials, ascending, with a warning; null if there are few enough to take all.</summary>
    /// <param name="labels">Of all rows.</param>
    /// <param name="what">Uses the sample, as the subject of a sentence.</param>
    /// <param name="options">The seed, and where to warn.</param>
    /// <param name="mostRows">About this many are taken.</param>
    public static int[]? Of(Labels labels, string what, AnalysisOptions options, int mostRows = MostTrials)
    {
        if (labels.Of.Length <= mostRows)
        {
            return null;
        }

        double share = (double)mostRows / labels.Of.Length;
        var taken = new List<int[]>();
        foreach (var own in labels.Groups.GroupBy(rows => labels.Of[rows[0]]))
        {
            int[][] trials = [.. own];
            new SeededRandom(options.Seed, Stream, own.Key).Shuffle(trials.AsSpan());
            int least = Math.Clamp(mostRows / labels.Count / trials[0].Length / 2, 1, LeastOfALabel);
            taken.AddRange(trials.Take(Math.Max((int)Math.Round(share * trials.Length), least)));
        }

        options.Warn($"{what} took a sample of {taken.Count:N0} of the {labels.Groups.Length:N0} trials, drawn by the seed from each label.");
        return [.. taken.SelectMany(rows => rows).Order()];
    }
}
