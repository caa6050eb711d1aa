using System.Runtime.Intrinsics;
using Helix.Gpu.Kernels.Spikes;
using Helix.Gpu.Orchestration;
using static Helix.Gpu.Kernels.Jit.Compile;

namespace Helix.Gpu.IO.Recordings.Sources;

/// <summary>
/// The clock cut at every window's edges. The pieces that lie in some window are numbered in order, so each window is
/// a run of segments, and each spike belongs to one segment however many windows hold it.
/// </summary>
internal sealed unsafe class TimeSegments : ISegments
{
    private const int CellsPerEdge = 4;

    // Ends with NaN, which no time reaches.
    private readonly double[] edges;

    // By the number of edges at or before a time: its segment, or −1.
    private readonly int[] segmentAfter;

    // A uniform grid over the clock, with the number of edges before each cell. The last cell is past them all.
    private readonly int[] edgesBefore;
    private readonly double cellsPerSecond;

    [MethodImpl(Hot)]
    public TimeSegments(ReadOnlySpan<double> starts, ReadOnlySpan<double> stops)
    {
        edges = DistinctEdges(InOrder(starts), InOrder(stops));
        int count = edges.Length - 1;
        segmentAfter = new int[count + 1];
        Ranges = new (int, int)[starts.Length];
        for (int trial = 0, first = 0, end = 0; trial < starts.Length; trial++)
        {
            var window = new Window(starts[trial], stops[trial]);
            first = EdgesUpTo(window.FirstInside, near: first);
            end = EdgesUpTo(window.FirstAfter, near: end);
            Ranges[trial] = (first, end);
            segmentAfter[first]++;
            segmentAfter[end]--;
        }

        for (int passed = 0, open = 0; passed <= count; passed++)
        {
            open += segmentAfter[passed];
            segmentAfter[passed] = open > 0 ? Count++ : -1;
        }

        foreach (ref var range in Ranges.AsSpan())
        {
            range = range.First == range.End ? default : (segmentAfter[range.First], segmentAfter[range.End - 1] + 1);
        }

        int cells = (int)Math.Min((long)CellsPerEdge * count, 1 << 22);
        cellsPerSecond = count > 1 && double.IsFinite(edges[count - 1] - edges[0]) ? cells / (edges[count - 1] - edges[0]) : 0;
        edgesBefore = new int[cells + 4];
        for (int cell = 0, passed = 0; cell < edgesBefore.Length; cell++)
        {
            while (passed < count && CellOf(edges[passed], edges[0], cellsPerSecond, cells + 2) < cell)
            {
                passed++;
            }

            edgesBefore[cell] = passed;
        }
    }

    public int Count { get; }

    public (int First, int End)[] Ranges { get; }

    public long Bytes => 12L * edges.Length + 4L * edgesBefore.Length + 8L * Ranges.Length;

    [MethodImpl(Hot)]
    public SpikeSpan WithoutLeftOut(SpikeSpan spikes)
    {
        int kept = 0;
        for (int spike = 0; spike < spikes.Count; spike++)
        {
            int position = spikes.Positions[spike];
            (spikes.Times[kept], spikes.Positions[kept]) = (spikes.Times[spike], position);
            kept += (int)((uint)-position >> 31);
        }

        return spikes.Slice(0, kept);
    }

    [MethodImpl(Hot)]
    public Streak* Cut(long first, SpikeSpan spikes, int start, Streak* streaks)
    {
        if (AreApart(spikes))
        {
            return CutSingly(spikes, start, streaks);
        }

        // Each streak's end must be known before the next can begin, so the two halves are cut side by side.
        double* early = spikes.Times, middle = early + spikes.Count / 2, late = middle, end = early + spikes.Count, origin = early - start;
        Streak* firstLate = streaks + spikes.Count / 2, lateStreaks = firstLate;
        nint earlyPassed = 0, latePassed = 0;
        fixed (double* edge = edges)
        fixed (int* segmentOf = segmentAfter)
        {
            while (early < middle || late < end)
            {
                if (early < middle)
                {
                    early = CutOne(early, middle, origin, edge, segmentOf, ref earlyPassed, ref streaks);
                }

                if (late < end)
                {
                    late = CutOne(late, end, origin, edge, segmentOf, ref latePassed, ref lateStreaks);
                }
            }
        }

        long bytes = (byte*)lateStreaks - (byte*)firstLate;
        Buffer.MemoryCopy(firstLate, streaks, bytes, bytes);
        return (Streak*)((byte*)streaks + bytes);
    }

    [MethodImpl(Hot)]
    private static ReadOnlySpan<double> InOrder(ReadOnlySpan<double> times)
    {
        for (int at = 1; at < times.Length; at++)
        {
            if (times[at] < times[at - 1])
            {
                double[] sorted = times.ToArray();
                Array.Sort(sorted);
                return sorted;
            }
        }

        return times;
    }

    [MethodImpl(Hot)]
    private static double[] DistinctEdges(ReadOnlySpan<double> starts, ReadOnlySpan<double> stops)
    {
        double[] all = new double[2 * starts.Length + 1];
        int count = 0;
        for (int begun = 0, ended = 0; begun + ended < 2 * starts.Length;)
        {
            bool takesStart = ended == stops.Length || (begun < starts.Length && starts[begun] < stops[ended]);
            double edge = (takesStart ? starts[begun++] : stops[ended++]) - Window.EdgeTolerance;
            if (count == 0 || edge != all[count - 1])
            {
                all[count++] = edge;
            }
        }

        all[count] = double.NaN;
        return all[..(count + 1)];
    }

    /// <summary>For a time that is an edge. In windows that come in order, it is one of the next few.</summary>
    [MethodImpl(Inline)]
    private int EdgesUpTo(double time, int near)
    {
        const int Few = 4;
        int count = edges.Length - 1, soon = Math.Min(near + Few, count);
        bool isNear = near < count && edges[near] <= time && time <= edges[soon - 1];
        fixed (double* edge = edges)
        {
            return (int)(isNear ? Search(edge, near, soon, time) : Search(edge, 0, count, time));
        }
    }

    /// <summary>Whether, by a sample, most spikes have an edge between them and the next, as a neuron's do among sliding windows.</summary>
    [MethodImpl(Inline)]
    private bool AreApart(SpikeSpan spikes)
    {
        const int Samples = 16;
        int stride = (spikes.Count - 1) / Samples, apart = 0;
        for (int sample = 0; sample < Samples && stride > 0; sample++)
        {
            double* time = spikes.Times + sample * stride;
            apart += Math.Abs(time[1] - time[0]) * cellsPerSecond > CellsPerEdge ? 1 : 0;
        }

        return 4 * apart > 3 * Samples;
    }

    /// <summary>Makes each spike a streak. No look-up waits for the one before, so their cache misses overlap.</summary>
    [MethodImpl(Hot)]
    private Streak* CutSingly(SpikeSpan spikes, int start, Streak* streaks)
    {
        double origin = edges[0], rate = cellsPerSecond;
        nint lastCell = edgesBefore.Length - 2;
        fixed (double* edge = edges)
        fixed (int* segmentOf = segmentAfter, before = edgesBefore)
        {
            for (int spike = 0; spike < spikes.Count; spike++)
            {
                double time = spikes.Times[spike];
                nint cell = CellOf(time, origin, rate, lastCell), passed = before[cell];
                passed += time >= edge[passed] ? 1 : 0;
                if (time >= edge[passed])
                {
                    passed = Search(edge, passed, before[cell + 1], time);
                }

                streaks[spike] = new() { Segment = segmentOf[passed], Start = start + spike, Count = 1 };
            }
        }

        var kept = streaks;
        for (var streak = streaks; streak < streaks + spikes.Count; streak++)
        {
            int segment = streak->Segment;
            *kept = *streak;
            kept += (uint)~segment >> 31;
        }

        return kept;
    }

    /// <summary>Notes the streak that begins here, if it is in a window, and returns its end.</summary>
    [MethodImpl(Inline)]
    private double* CutOne(double* spike, double* limit, double* origin, double* edge, int* segmentOf, ref nint passed, ref Streak* streaks)
    {
        // Spikes in time order mostly go on to the next piece of the clock, which spares the look-up.
        if (!(*spike >= edge[passed] && *spike < edge[++passed]))
        {
            nint cell = CellOf(*spike, edge[0], cellsPerSecond, edgesBefore.Length - 2);
            passed = Search(edge, edgesBefore[cell], edgesBefore[cell + 1], *spike);
        }

        Vector256<double> from = Vector256.Create(passed > 0 ? edge[passed - 1] : double.NegativeInfinity), to = Vector256.Create(edge[passed]);
        double* end = spike + 1;
        nuint within;
        do
        {
            uint firstEight = Between(end, from, to) | Between(end + 4, from, to) << 4;
            uint lastEight = Between(end + 8, from, to) << 8 | Between(end + 12, from, to) << 12;
            within = (uint)BitOperations.TrailingZeroCount(~(firstEight | lastEight));
            end += within;
        }
        while (within == Streak.Overrun && end < limit);

        end = end < limit ? end : limit;
        streaks->Segment = segmentOf[passed];
        streaks->Start = (int)(((nuint)spike - (nuint)origin) / sizeof(double));
        streaks->Count = (int)(((nuint)end - (nuint)spike) / sizeof(double));
        streaks += (uint)~segmentOf[passed] >> 31;
        return end;
    }

    /// <summary>A bit for each of four times. An upper edge of NaN bounds nothing.</summary>
    [MethodImpl(Inline)]
    private static uint Between(double* times, Vector256<double> from, Vector256<double> to)
    {
        var four = Vector256.Load(times);
        var inside = Vector256.AndNot(Vector256.GreaterThanOrEqual(four, from), Vector256.GreaterThanOrEqual(four, to));
        return inside.ExtractMostSignificantBits();
    }

    // Times far outside the grid, and NaN, land in its first or last cell. Either way they are in no segment.
    [MethodImpl(Inline)]
    private static nint CellOf(double time, double origin, double rate, nint last) =>
        (nint)Math.Min((ulong)double.ConvertToIntegerNative<long>((time - origin) * rate), (ulong)last);

    [MethodImpl(Inline)]
    private static nint Search(double* edge, nint low, nint high, double time)
    {
        while (low < high)
        {
            nint middle = (low + high) >> 1;
            (low, high) = time >= edge[middle] ? (middle + 1, high) : (low, middle);
        }

        return low;
    }
}
