using Helix.Gpu.Analysis;
using Helix.Gpu.Cli.Options;
using Helix.Gpu.Cli.Terminal;
using Helix.Gpu.IO.Recordings;
using Helix.Gpu.Messages;
using Helix.Gpu.Sampling;

namespace Helix.Gpu.Cli.Runs;

/// <summary>A decoding beside its baseline from spike counts alone.</summary>
internal sealed record DecodeResult(Labels Labels, Decoding Timing, Decoding? Counts)
{
    /// <summary>For sliding windows, each position in the trial by itself.</summary>
    public (double TimeInTrial, DecodeResult Result)[] ByTime { get; init; } = [];

    public static DecodeResult Of(Invocation call, LabelOptions shared, AnalysisInput input, DecodeOptions options)
    {
        Decoding.CheckFolds(input.Labels!, options.Folds);
        var fingerprints = input.Fingerprints();
        return Of(call, shared, input.Trials, input.Labels!, options with { Compute = input.Compute }, fingerprints, input.HasSpikes ? () => input.Fingerprints(harmonic: 0) : null, int.MaxValue);
    }

    /// <summary>The baseline is null without spikes, or where every trial has the same counts. Its fingerprints may replace the others.</summary>
    public static DecodeResult Of(
        Invocation call, LabelOptions shared, TrialSelection trials, Labels labels, DecodeOptions options, FingerprintSet fingerprints, Func<FingerprintSet>? countsAlone, int mostTimes)
    {
        var times = EvenSample.Of(Positions(call, trials, labels, options.Folds), mostTimes);
        (Decoding All, Decoding?[] ByTime) Decode(string stage, FingerprintSet set, DecodeOptions how) => shared.Run(call, stage, how.Compute, how, ready =>
        {
            DecodeOptions Part(int part) => ready with { OnProgress = share => ready.OnProgress!((part + share) / (times.Length + 1)) };
            return (Decoding.Of(set, labels, Part(0)), times.Select((time, at) => set.Trials(time.Rows) is var part && part.AreAllEqual() ? null : Decoding.Of(part, time.Labels, Part(at + 1))).ToArray());
        });

        var timing = Decode("Decoding", fingerprints, options);
        (Decoding? All, Decoding?[] ByTime) counts = (null, new Decoding?[times.Length]);
        if (countsAlone?.Invoke() is { } rates)
        {
            counts = rates.AreAllEqual() ? counts : Decode("Decoding spike counts", rates, options with { Permutations = 0 });
            if (counts.All is null)
            {
                call.Reporter.Warn("Every trial has the same spike counts, so there is no baseline from counts alone.");
            }
        }

        return new(labels, timing.All, counts.All)
        {
            ByTime = [.. times.Index().Where(entry => timing.ByTime[entry.Index] is not null).Select(entry => (entry.Item.Time, new DecodeResult(labels, timing.ByTime[entry.Index]!, counts.ByTime[entry.Index])))],
        };
    }

    public JsonObject AddTo(JsonObject summary)
    {
        (summary["accuracy"], summary["balanced_accuracy"], summary["chance"]) = (Timing.Accuracy, Timing.BalancedAccuracy, Timing.Chance);
        (summary["rate_accuracy"], summary["p"]) = (Counts?.Accuracy, Timing.P);
        summary["confusion"] = new JsonArray([.. Timing.Confusion.Select(Json.Array)]);
        if (ByTime.Length > 0)
        {
            summary["windows"] = new JsonArray([.. ByTime.Select(entry => entry.Result.AddTo(new() { [TrialWindows.TimeInTrial] = entry.TimeInTrial }))]);
        }

        return summary;
    }

    public string Describe() => $"accuracy {Timing.Accuracy:0.0 %} (balanced {Timing.BalancedAccuracy:0.0 %}), chance {Timing.Chance:0.0 %}"
        + (Counts is null ? "" : $", spike counts alone {Counts.Accuracy:0.0 %}") + (Timing.P is null ? "" : $", permutation p = {Timing.P:G2}");

    /// <summary>The positions of the sliding window that enough trials of every label reach.</summary>
    private static (double Time, int[] Rows, Labels Labels)[] Positions(Invocation call, TrialSelection trials, Labels labels, int folds)
    {
        if (trials.TimesInTrial is not { } times || labels.Groups.Length == trials.Count)
        {
            return [];
        }

        var isUsable = Enumerable.Range(0, trials.Count).GroupBy(row => times[row]).OrderBy(rows => rows.Key)
            .ToLookup(rows => rows.CountBy(row => labels.Of[row]).Count(label => label.Value >= folds) == labels.Count);
        if (isUsable[false].Any())
        {
            call.Reporter.Warn($"{Wording.Count(isUsable[false].Count(), "position")} of the sliding window cannot be decoded alone: some label has fewer than {folds} trials that long.");
        }

        return [.. isUsable[true].Select(rows => (rows.Key, rows.ToArray(), new Labels([.. rows.Select(row => labels.Names[labels.Of[row]])])))];
    }
}
