using Helix.Gpu.Analysis;
using Helix.Gpu.Workflows.Passes;

namespace Helix.Gpu.Workflows.Runs;

internal static class SequencesRun
{
    /// <summary>Of the budget, for holding the spikes. The search has the rest.</summary>
    public const double SpikeShare = 0.5;

    /// <summary>
    /// Searches with the call's seed and level. The spikes are
    /// <c>new SearchedSpikes(new(trials.ForSearch(call), settings, call, SpikeShare), duration)</c>, and can serve a figure afterwards.
    /// </summary>
    public static SequenceFindings Search(SearchedSpikes spikes)
    {
        var plan = spikes.Plan;
        var options = new SequenceOptions { Duration = spikes.Duration, Compute = spikes.Compute };
        SequenceFindings Find(SequenceOptions staged) => SequenceSearch.Of(spikes.Source, spikes.Neurons, spikes.Times, staged);

        var findings = plan.Advice.Around(() => plan.Call.Analyse("Finding sequences", options, Find));
        plan.Experiment.Spikes.Report(plan.Call.Warn);
        return findings.Spikes > 0 ? findings : throw plan.Experiment.NoSpikeInAnyWindow();
    }
}
