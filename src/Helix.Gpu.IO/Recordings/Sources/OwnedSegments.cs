using Helix.Gpu.IO.Containers.Arrays;
using Helix.Gpu.Kernels.Spikes;
using Helix.Gpu.Orchestration;

namespace Helix.Gpu.IO.Recordings.Sources;

/// <summary>Sliding windows in trials that own their spikes. Such trials may lie on top of each other, so each has its own clock.</summary>
internal sealed unsafe class OwnedSegments : ISegments
{
    private readonly long[] offsets;
    private readonly (TimeSegments? Clock, int FirstSegment)[] trials;

    /// <param name="windows">Those of a trial are consecutive.</param>
    /// <param name="offsets">Where each trial's spikes begin.</param>
    public OwnedSegments(TrialSelection windows, long[] offsets)
    {
        this.offsets = offsets;
        trials = new (TimeSegments?, int)[offsets.Length - 1];
        Ranges = new (int, int)[windows.Count];
        long[] rows = windows.OwningRows;
        for (int first = 0, end; first < windows.Count; first = end)
        {
            end = rows.AsSpan(first).IndexOfAnyExcept(rows[first]) is >= 0 and int count ? first + count : windows.Count;
            var clock = new TimeSegments(windows.Starts.AsSpan(first..end), windows.Stops.AsSpan(first..end));
            for (int window = first; window < end; window++)
            {
                Ranges[window] = (Count + clock.Ranges[window - first].First, Count + clock.Ranges[window - first].End);
            }

            trials[rows[first]] = (clock, Count);
            Count += clock.Count;
            Bytes += clock.Bytes + 200;
        }
    }

    public int Count { get; }

    public (int First, int End)[] Ranges { get; }

    public long Bytes { get; }

    // A spike's place tells its trial, so none may move.
    public SpikeSpan WithoutLeftOut(SpikeSpan spikes)
    {
        OwnedSpikes.Silence(spikes);
        return spikes;
    }

    public Streak* Cut(long first, SpikeSpan spikes, int start, Streak* streaks)
    {
        RaggedOffsets.ForEachRow(offsets, first, spikes, (row, _, part) =>
        {
            if (trials[row] is ({ } clock, int shift))
            {
                for (var end = clock.Cut(0, part, start + (int)(part.Times - spikes.Times), streaks); streaks < end; streaks++)
                {
                    streaks->Segment += shift;
                }
            }
        });
        return streaks;
    }
}
