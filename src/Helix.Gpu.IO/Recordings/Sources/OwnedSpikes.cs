using Helix.Gpu.Orchestration;
using static Helix.Gpu.Kernels.Jit.Compile;

namespace Helix.Gpu.IO.Recordings.Sources;

/// <summary>Spikes that the file already stores trial by trial. They are read straight into the batches.</summary>
internal sealed class OwnedSpikes(Experiment experiment, long[] offsets, long heldBytes) : TrialSource(experiment.Trials)
{
    private readonly long[] rows = experiment.Trials.OwningRows;

    // A batch decodes a chunk at each end that its neighbours decode too, so it should span several.
    public override SourceCosts Costs =>
        new(IsInMemory: false, heldBytes, experiment.Recording.ReaderBytes, (int)Math.Min(8 * experiment.Recording.SpikeBlock, 1 << 24));

    protected override (long First, long End) RangeOf(int trial) => (offsets[rows[trial]], offsets[rows[trial] + 1]);

    protected override SpikeReader OpenSequence()
    {
        var read = experiment.Spikes.OpenReader();
        return experiment.HasAllNeurons ? read : (first, spikes) =>
        {
            read(first, spikes);
            Silence(spikes);
        };
    }

    /// <summary>Moves the spikes of neurons that are left out to a time in no window.</summary>
    [MethodImpl(Hot)]
    public static unsafe void Silence(SpikeSpan spikes)
    {
        for (int spike = 0; spike < spikes.Count; spike++)
        {
            if (spikes.Positions[spike] == NeuronIndex.LeftOut)
            {
                spikes.Times[spike] = double.NaN;
                spikes.Positions[spike] = 1;
            }
        }
    }
}
