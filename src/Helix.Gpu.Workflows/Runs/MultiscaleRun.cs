using Helix.Gpu.Analysis;
using Helix.Gpu.Workflows.Calls;
using Helix.Gpu.Workflows.Passes;

namespace Helix.Gpu.Workflows.Runs;

/// <summary>Decodes from the neuron sums at many harmonics, and tests the labels on them.</summary>
internal static class MultiscaleRun
{
    public static DecodeResult Run(AnalysisInput input, DecodeSettings settings, int folds, Call call)
    {
        var labels = input.Labelled.Labels!;
        Decoding.CheckFolds(labels, folds);
        int[] harmonics = [.. settings.Harmonics];
        using var held = input.Fingerprints(harmonics: harmonics);
        var analysed = input.Describe(held);
        var options = settings.ToAnalysisOptions(held.Compute) with { Folds = folds };

        // The sums are all that is needed from here on, and the kernels take the spikes' place in memory.
        input.Dispose();
        WindowDecoder.RequireConfusions(labels.Count, positions: 0, options);
        var findings = call.Analyse("Decoding", options, staged => Multiscale.Of(held.Sums!, harmonics, labels, staged));
        var whole = ToResult(analysed, findings, options) ?? throw new HelixInputException(findings.WhyNotDecoded!);
        var positions = input.Labelled.DecodablePositions(folds, call);
        if (positions.Count == 0)
        {
            return whole;
        }

        WindowDecoder.RequireConfusions(labels.Count, positions.Count, options);
        int[][] sets = [.. positions.Select(position => position.ToArray())];
        var alone = call.Analyse(
            "Decoding each position", options, staged => Multiscale.DecodeEach(held.Sums!, harmonics, labels, sets, staged));
        var windows = new List<(double, DecodeResult)>();
        foreach (var (position, own) in positions.Zip(alone))
        {
            if (ToResult(analysed with { TrialCount = position.Count() }, own, options) is { } result)
            {
                windows.Add((position.Key, result));
            }
        }

        return whole with { Windows = windows };
    }

    /// <summary>Null if nothing was decoded.</summary>
    public static DecodeResult? ToResult(AnalysedTrials analysed, MultiscaleFindings findings, DecodeOptions options)
    {
        if (findings.Decoding is not { } decoding)
        {
            return null;
        }

        var used = options with { Method = DecodeMethod.Multiscale, Folds = findings.Folds };
        return new(analysed, new(used, decoding, findings.Counts))
        {
            Predicted = findings.Sample is { } sample ? OfAllTrials(decoding.Predicted, sample, analysed.TrialCount) : decoding.Predicted,
            Blocked = findings.IsBlocked,
            Interval = findings.Interval,
            LabelP = findings.Evidence.Count > 0 ? findings.LabelP : null,
            TimingP = findings.TimingP,
            Harmonics = [.. findings.Evidence.Where(each => each.Harmonic > 0).Select(each => (each.Harmonic, each.P))],
        };
    }

    private static int[] OfAllTrials(IReadOnlyList<int> predicted, int[] sample, int trials)
    {
        int[] all = new int[trials];
        Array.Fill(all, -1);
        foreach (var (row, label) in sample.Zip(predicted))
        {
            all[row] = label;
        }

        return all;
    }
}
