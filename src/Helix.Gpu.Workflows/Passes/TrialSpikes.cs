using Helix.Gpu.Analysis;
using Helix.Gpu.IO.Recordings.Sources;
using Helix.Gpu.Orchestration;

namespace Helix.Gpu.Workflows.Passes;

/// <summary>The spikes of all of a call's windows, read once for any number of passes. Bursts replace them if the trials say so.</summary>
internal sealed class TrialSpikes : IDisposable
{
    private readonly TransformPlan plan;
    private readonly TrialSource source;

    /// <summary>It owns the source from here on, also if it fails.</summary>
    public TrialSpikes(TransformPlan plan, TrialSource source, bool mayBeSilent = false)
    {
        this.plan = plan;
        this.source = source;
        if (!mayBeSilent && IsSilent(source))
        {
            source.Dispose();
            throw plan.Experiment.NoSpikeInAnyWindow();
        }
    }

    public ISpikeSource All => AsEvents(source);

    /// <summary>Some of the windows. Each keeps its spikes' order, and so its bits.</summary>
    public ISpikeSource Only(int[] rows) => AsEvents(source.Only(rows));

    public void Dispose() => source.Dispose();

    private static bool IsSilent(TrialSource source)
    {
        for (int trial = 0; trial < source.TrialCount; trial++)
        {
            if (source.SpikeBound(trial) > 0)
            {
                return false;
            }
        }

        return true;
    }

    private ISpikeSource AsEvents(ISpikeSource spikes) => plan.TakesBursts ? AsBursts(spikes) : spikes;

    private BurstSource AsBursts(ISpikeSource spikes) => new(spikes, plan.Job, plan.Trials.Settings.BurstSigma, plan.Trials.Settings.BurstThreshold);
}
