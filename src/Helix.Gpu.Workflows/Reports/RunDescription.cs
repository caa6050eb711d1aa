using Helix.Gpu.IO.Recordings;
using Helix.Gpu.Report;
using Helix.Gpu.Workflows.Calls;
using Helix.Gpu.Workflows.Passes;
using Helix.Gpu.Workflows.Settings;

namespace Helix.Gpu.Workflows.Reports;

/// <summary>How a report's findings were made, in the phrases of its page.</summary>
internal static class RunDescription
{
    public static RunFacts Of(TransformPlan plan, TrialSelection windows, TransformSummary run)
    {
        var choice = plan.Trials.Settings;
        string alignment = choice.Align ?? "the trial's start";
        string span = Span(choice, windows, alignment);
        string verification = run.VerifiedTrials > 0
            ? $"{run.VerifiedTrials:N0} fingerprints were checked against the float64 reference; the worst error was {run.WorstError:0.0e0}."
            : "Off.";
        return new(
            Input: Path.GetFileName(Path.TrimEndingDirectorySeparator(Path.GetFullPath(plan.Trials.Recording.Path))),
            Command: Provenance.CommandOf(plan.Call),
            Version: FrontEnd.Version,
            Device: $"{run.Device}, {OptionText.Of(run.Kernel)} kernel, {OptionText.Of(plan.Job.Precision)} precision",
            Verification: verification,
            Windows: choice.Sliding is var (width, step) ? $"{width} s wide and {step} s apart, {span}" : span,
            Alignment: alignment,
            Event: run.EventNoun,
            Events: run.SpikeCount,
            Warnings: plan.Call.Warnings);
    }

    /// <summary>Half a sliding window, by which its middle lies after its start.</summary>
    public static double HalfWidth(TrialSelection windows) => Math.Round(windows.WindowOf(0).Length / 2, 9);

    /// <summary>Each sliding window's middle: on the recording's clock if there is one trial, else from the trial's start or event.</summary>
    public static double[]? Middles(TrialSelection windows)
    {
        if (windows.TimesInTrial is not { } timesInTrial)
        {
            return null;
        }

        double halfWidth = HalfWidth(windows);
        return Array.ConvertAll(windows.IsOneTrial ? windows.Starts : timesInTrial, start => Math.Round(start + halfWidth, 9));
    }

    private static string Span(TrialSettings choice, TrialSelection windows, string alignment)
    {
        if (windows.IsOneTrial)
        {
            return $"from {windows.Starts[0]:G6} to {windows.Stops[^1]:G6} s";
        }

        return choice.Window is var (from, to) ? $"{from} to {to} s from {alignment}" : "from each trial's start to its stop";
    }
}
