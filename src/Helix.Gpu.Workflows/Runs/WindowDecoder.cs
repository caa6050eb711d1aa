using Helix.Gpu.Analysis;
using Helix.Gpu.Sampling;
using Helix.Gpu.Workflows.Calls;
using Helix.Gpu.Workflows.Passes;

namespace Helix.Gpu.Workflows.Runs;

/// <summary>The decoding of all windows together, and of each position of a sliding window; null where those are all alike.</summary>
internal sealed record WindowDecodings(Decoding All, Decoding?[] ByPosition);

/// <summary>Decodes labelled windows: all together, and each position of a sliding window by itself.</summary>
internal sealed class WindowDecoder
{
    private readonly Labels labels;
    private readonly Position[] positions;
    private readonly Call call;

    /// <exception cref="HelixInputException">A label has fewer trials than there are folds.</exception>
    public WindowDecoder(TrialLabels labelled, int folds, int mostPositions, Call call)
    {
        labels = labelled.Labels!;
        this.call = call;
        Decoding.CheckFolds(labels, folds);
        var taken = EvenSample.Of(labelled.DecodablePositions(folds, call), mostPositions);
        positions = Array.ConvertAll(taken, rows => new Position(rows.Key, [.. rows], labels.Take([.. rows])));
    }

    /// <summary>Two matrices for all windows and two for each position, and one of them as JSON.</summary>
    public static double ConfusionBytes(int labels, int positions) => (8.0 * (positions + 1) + 64) * labels * labels;

    public static void RequireConfusions(int labels, int positions, AnalysisOptions options) =>
        options.Resources.Require(ConfusionBytes(labels, positions), $"Counting the confusions of {labels:N0} labels");

    public WindowDecodings Decode(FingerprintSet fingerprints, DecodeOptions options)
    {
        RequireConfusions(labels.Count, positions.Length, options);
        return call.Analyse("Decoding", options, staged => DecodeEach(fingerprints, staged));
    }

    /// <summary>The baseline from harmonic 0; null if every trial has the same counts.</summary>
    public WindowDecodings? DecodeCounts(FingerprintSet counts, DecodeOptions options)
    {
        if (counts.AreAllEqual())
        {
            call.Warn("Every trial has the same spike counts, so there is no baseline from counts alone.");
            return null;
        }

        return call.Analyse("Decoding spike counts", options with { Permutations = 0 }, staged => DecodeEach(counts, staged));
    }

    public DecodeResult Join(AnalysedTrials analysed, DecodeOptions options, WindowDecodings timing, WindowDecodings? counts)
    {
        var windows = new List<(double, DecodeResult)>();
        for (int at = 0; at < positions.Length; at++)
        {
            if (timing.ByPosition[at] is { } decoding)
            {
                var alone = analysed with { TrialCount = positions[at].Rows.Length };
                windows.Add((positions[at].TimeInTrial, ResultOf(alone, options, decoding, counts?.ByPosition[at])));
            }
        }

        return ResultOf(analysed, options, timing.All, counts?.All) with { Windows = windows };
    }

    private static DecodeResult ResultOf(AnalysedTrials analysed, DecodeOptions options, Decoding timing, Decoding? counts)
    {
        var used = options with { Folds = timing.FoldCount ?? options.Folds };
        return new(analysed, new(used, timing, counts)) { Blocked = timing.Design is { IsBlocked: true } };
    }

    private WindowDecodings DecodeEach(FingerprintSet fingerprints, DecodeOptions options)
    {
        DecodeOptions ForPart(int part) => options with { OnProgress = share => options.OnProgress!((part + share) / (positions.Length + 1)) };
        var all = Decoding.Of(fingerprints, labels, ForPart(0));
        var byPosition = new Decoding?[positions.Length];
        for (int at = 0; at < positions.Length; at++)
        {
            var alone = fingerprints.Trials(positions[at].Rows);
            byPosition[at] = alone.AreAllEqual() ? null : Decoding.Of(alone, positions[at].Labels, ForPart(at + 1));
        }

        return new(all, byPosition);
    }

    private sealed record Position(double TimeInTrial, int[] Rows, Labels Labels);
}
