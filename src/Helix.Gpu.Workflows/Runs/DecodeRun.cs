using Helix.Gpu.Analysis;
using Helix.Gpu.Messages;
using Helix.Gpu.Workflows.Calls;
using Helix.Gpu.Workflows.Passes;

namespace Helix.Gpu.Workflows.Runs;

internal static class DecodeRun
{
    public static DecodeResult Run(Trials trials, string label, DecodeSettings settings, Call call)
    {
        settings.Check();
        if (!trials.Recording.HasSpikes)
        {
            settings.Refuse(trials.Recording.HoldsFingerprints, OptionName.Epochs);
            if (settings.Method == DecodeMethod.Multiscale)
            {
                throw new HelixInputException(
                    $"{OptionName.Method.SetTo("multiscale", "DecodeMethod.Multiscale")} needs spikes, "
                    + $"but {trials.Recording.HoldsFingerprints}. Give the recording that they came from, or choose another method.");
            }
        }

        var whole = Decode(trials, label, settings, _ => settings.Folds, call);
        var epochs = Epochs(trials, label, settings, _ => settings.Folds, call);
        return whole with { Epochs = epochs, Warnings = call.Warnings };
    }

    /// <summary>Decodes each of the settings' epochs by itself, in as many folds as its labels get.</summary>
    public static (string Name, DecodeResult Result)[] Epochs(Trials trials, string label, DecodeSettings settings, Func<Labels, int> foldsFor, Call call)
    {
        var results = new List<(string, DecodeResult)>();
        foreach (var epoch in settings.Epochs)
        {
            var during = trials.During(epoch, call);
            results.Add((epoch.Name, Decode(during, label, settings, foldsFor, call)));
        }

        return [.. results];
    }

    private static DecodeResult Decode(Trials trials, string label, DecodeSettings settings, Func<Labels, int> foldsFor, Call call)
    {
        using var input = new AnalysisInput(trials, label, settings, call);
        int folds = foldsFor(input.Labelled.Labels!);
        return input.Advice.Around(() => Decode(input, settings, folds, call));
    }

    private static DecodeResult Decode(AnalysisInput input, DecodeSettings settings, int folds, Call call)
    {
        if (settings.Method == DecodeMethod.Multiscale)
        {
            return MultiscaleRun.Run(input, settings, folds, call);
        }

        var decoder = new WindowDecoder(input.Labelled, folds, mostPositions: int.MaxValue, call);

        // The counts' fingerprints take the place of the others in memory.
        AnalysedTrials analysed;
        DecodeOptions options;
        WindowDecodings timing;
        using (var held = input.Fingerprints())
        {
            analysed = input.Describe(held);
            options = settings.ToAnalysisOptions(held.Compute) with { Folds = folds };
            timing = decoder.Decode(held.Fingerprints, options);
        }

        using var counts = input.CountsAlone();
        var baseline = counts is null ? null : decoder.DecodeCounts(counts.Fingerprints, options);
        return decoder.Join(analysed, options, timing, baseline);
    }
}
