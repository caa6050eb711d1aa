using Helix.Gpu.Kernels.Spikes;
using Helix.Gpu.Orchestration;

namespace Helix.Gpu.IO.Recordings.Sources;

/// <summary>Sorts spikes into numbered segments, so that each window is a run of them and no spike is in two.</summary>
internal unsafe interface ISegments
{
    int Count { get; }

    /// <summary>Each window's segments.</summary>
    (int First, int End)[] Ranges { get; }

    long Bytes { get; }

    /// <summary>Gets the spikes of neurons that are left out out of the way, in place.</summary>
    SpikeSpan WithoutLeftOut(SpikeSpan spikes);

    /// <summary>Lists the streaks of spikes that lie in a window, and returns the end of the list.</summary>
    /// <param name="first">The first spike's place in the recording.</param>
    /// <param name="spikes">Times may be read up to <see cref="Streak.Overrun"/> past their end.</param>
    /// <param name="start">The first spike's place in its run.</param>
    /// <param name="streaks">Has room for one for each spike.</param>
    Streak* Cut(long first, SpikeSpan spikes, int start, Streak* streaks);
}
