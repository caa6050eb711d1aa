namespace Helix.Gpu;

/// <summary>What a trial is compared with, to say whether a helix in it is more than chance.</summary>
public enum NullModel
{
    /// <summary>Each neuron's spikes turned round the window by its own random angle. Only coordination between neurons is lost.</summary>
    Shift,

    /// <summary>As many spikes, uniform in time and over neurons. This is the paper's, and it takes bursts for coordination.</summary>
    Uniform,

    /// <summary>The order of the neurons permuted.</summary>
    Relabel,

    /// <summary>Each spike redrawn within its own bin, which keeps slow changes of rate.</summary>
    Jitter,

    /// <summary>Each neuron taken from a random trial of the same label. Locking to the stimulus does not count as coordination.</summary>
    Trials,
}
