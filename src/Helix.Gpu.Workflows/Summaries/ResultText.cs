using Helix.Gpu.Messages;
using Helix.Gpu.Report.Page;
using Helix.Gpu.Workflows.Settings;

namespace Helix.Gpu.Workflows.Summaries;

/// <summary>Every summary in words.</summary>
internal static class ResultText
{
    public static List<string> Of(Result result) => result is TransformResult fingerprints ? Fingerprints(fingerprints) : Other(result);

    /// <summary>A sentence that says where the result went, if it went anywhere.</summary>
    public static string Wrote(Result result, string sentence) => result.Output is null ? sentence : $"Wrote {result.Output}: {sentence}";

    // Apart from Of, so that a plain transform loads none of these types.
    private static List<string> Other(Result result) => result switch
    {
        TraceResult trace => [Wrote(trace, $"{Wording.Count(trace.TracedSpikes, "row")} from {Run(trace.Run)}.")],
        BenchResult bench => Bench(bench),
        SimulateResult simulation => Simulation(simulation),
        AnalysisResult analysis => AnalysisText.Of(analysis),
        SequencesResult search => SequencesText.Of(search),
        RecordingInfo info => InfoText.Of(info),
        DeviceList list => DeviceText.Of(list),
        VerifyResult checks => DeviceText.Of(checks),
        _ => throw new ArgumentOutOfRangeException(nameof(result)),
    };

    private static string Run(TransformSummary run)
    {
        string rows = Wording.Count(run.TrialCount, run.RowNoun);
        string noise = run.NoiseClusters > 0 ? $" (without {run.NoiseClusters:N0} labelled noise)" : "";
        string neurons = Wording.Count(run.NeuronCount, "neuron") + noise;
        string events = Wording.Count(run.SpikeCount, run.EventNoun);
        string checks = run.VerifiedTrials > 0 ? $"; {run.VerifiedTrials:N0} verified against the reference, worst error {run.WorstError:0.0e0}" : "";
        return $"{rows}, {neurons}, {events} on {run.Device}, {OptionText.Of(run.Kernel)} kernel{checks}";
    }

    private static List<string> Fingerprints(TransformResult result)
    {
        if (result.WasComplete)
        {
            return [$"{result.Output} is already complete."];
        }

        if (result.Parts is { } parts)
        {
            return [Wrote(result, $"{Wording.Count(result.Run.TrialCount, "trial")} from {Wording.Count(parts, "part")}.")];
        }

        string shard = result.Shard is { } part ? $", shard {OptionText.Of(part)}" : "";
        string written = result.Output is null ? "" : $"Wrote {result.Output}{shard}: ";
        string resumed = result.ResumedTrials > 0 ? $" An earlier run had done {result.ResumedTrials:N0} of them." : "";
        string computed = $"{written}{Run(result.Run)}.{resumed}";
        return result is SignificanceResult tests ? [computed, .. Tests(tests)] : [computed];
    }

    private static List<string> Tests(SignificanceResult result)
    {
        long tested = (long)result.Run.TrialCount * result.Run.HelixCount;
        string raw = $"p ≤ {result.Alpha} in {result.Significant:N0} (chance gives about {result.Alpha * tested:N0})";
        string corrected = $"p_fdr in {result.SignificantFdr:N0} and p_fwer in {result.SignificantFwer:N0}";
        string counts = $"Of {tested:N0} tests under the {OptionText.Of(result.Null)} null, {raw}, {corrected}.";
        if (result.LeastPSession is { } p)
        {
            counts += $" Over the whole session, the most coordinated helix has {Numbers.P(p)}, corrected for all helices.";
        }

        bool hidesALoneHelix = result.Run.HelixCount > result.Alpha * (result.Surrogates + 1);
        return hidesALoneHelix
            ? [$"{counts} With so few surrogates for these helices, p_fdr cannot show a lone one: see p_fwer, or use {OptionName.Analytic}."]
            : [counts];
    }

    private static List<string> Bench(BenchResult result)
    {
        string speed = $"{result.SpikesPerSecond / 1e6:N1} million spikes a second";
        return [$"{Run(result.Run)}:", $"{result.Seconds:G3} s at best of {result.Runs}, {speed}, error {result.Error:0.0e0} against the reference."];
    }

    private static List<string> Simulation(SimulateResult result)
    {
        string content = result is { SequenceCount: { } sequences, EventCount: { } events }
            ? $"a synthetic recording, {Wording.Count(sequences, "sequence")}, {Wording.Count(events, "event")}"
            : Wording.Count(result.TrialCount, "synthetic trial");
        return [Wrote(result, $"{content}, {Wording.Count(result.NeuronCount, "neuron")}, {Wording.Count(result.SpikeCount, "spike")}.")];
    }
}
