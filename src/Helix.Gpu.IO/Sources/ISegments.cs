namespace Helix.Gpu.IO.Sources;

/// <summary>Sorts spikes into numbered segments, so that each window is a run of them and no spike is in two.</summary>
internal unsafe interface ISegments
{
    int Count { get; }

    /// <summary>Each window's segments.</summary>
    (int First, int End)[] Ranges { get; }

    long Bytes { get; }

    /// <summary>Keeps the spikes that lie in a window and are of a chosen neuron, and returns how many.</summary>
    /// <param name="first">The first spike's place in the recording.</param>
    /// <param name="spikes">Compacted in place.</param>
    /// <param name="segments">Takes each kept spike's segment.</param>
    /// <param name="counts">Gains the number kept in each segment.</param>
    int Keep(long first, SpikeSpan spikes, int* segments, int* counts);
}
