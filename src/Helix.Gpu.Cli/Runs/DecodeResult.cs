namespace Helix.Gpu.Cli.Runs;

/// <summary>A decoding beside its baseline from spike counts alone.</summary>
internal sealed record DecodeResult(Labels Labels, Decoding Timing, Decoding? Counts)
{
    /// <summary>The baseline is null without spikes, or where every trial has the same counts.</summary>
    public static DecodeResult Of(Invocation call, LabelOptions shared, AnalysisInput input, DecodeOptions options)
    {
        var labels = input.Labels!;
        Decoding.CheckFolds(labels, options.Folds);
        var fingerprints = input.Fingerprints();
        var timing = shared.Run(call, "Decoding", input.Compute, options, ready => Decoding.Of(fingerprints, labels, ready));
        return new(labels, timing, input.HasSpikes ? Baseline(call, shared, input.Fingerprints(harmonic: 0), input.Compute, labels, options) : null);
    }

    public static Decoding? Baseline(Invocation call, LabelOptions shared, FingerprintSet counts, TransformOptions compute, Labels labels, DecodeOptions options)
    {
        if (counts.AreAllEqual())
        {
            call.Reporter.Warn("Every trial has the same spike counts, so there is no baseline from counts alone.");
            return null;
        }

        return shared.Run(call, "Decoding spike counts", compute, options with { Permutations = 0 }, ready => Decoding.Of(counts, labels, ready));
    }

    public JsonObject AddTo(JsonObject summary)
    {
        (summary["accuracy"], summary["balanced_accuracy"], summary["chance"]) = (Timing.Accuracy, Timing.BalancedAccuracy, Timing.Chance);
        (summary["rate_accuracy"], summary["p"]) = (Counts?.Accuracy, Timing.P);
        summary["confusion"] = new JsonArray([.. Timing.Confusion.Select(Json.Array)]);
        return summary;
    }

    public string Describe() => $"accuracy {Timing.Accuracy:0.0 %} (balanced {Timing.BalancedAccuracy:0.0 %}), chance {Timing.Chance:0.0 %}"
        + (Counts is null ? "" : $", spike counts alone {Counts.Accuracy:0.0 %}") + (Timing.P is null ? "" : $", permutation p = {Timing.P:G2}");
}
