using Helix.Gpu.Kernels.Memory;
using Helix.Gpu.Kernels.Spikes;
using Helix.Gpu.Orchestration;
using static Helix.Gpu.Kernels.Jit.Compile;

namespace Helix.Gpu.IO.Recordings.Sources;

/// <summary>
/// One stretch of a recording, sorted by segment. Its block holds an offset for each of the segments
/// [<paramref name="FirstSegment"/>, <paramref name="EndSegment"/>], then the times, then the positions.
/// </summary>
internal readonly record struct SortedRun(StoredBlock Block, int FirstSegment, int EndSegment, int Count)
{
    public long TimesOffset => sizeof(int) * ((EndSegment - FirstSegment + 2L) & ~1);

    public long PositionsOffset => TimesOffset + sizeof(double) * ((long)Count + Streak.Overrun);

    public long Bytes => PositionsOffset + sizeof(int) * ((long)Count + Streak.Overrun);
}

/// <summary>One thread's counting sort of stretches of a recording. It sorts streaks, and then copies each one's spikes.</summary>
internal sealed unsafe class RunSorter(int capacity, int segmentCount) : IDisposable
{
    // Staged, as a streak before and after sorting, and on the way to disk.
    public const int BytesPerSpike = 44;
    public const int BytesPerSegment = 12;

    // What a streak this far ahead needs is fetched from memory meanwhile.
    private const int Ahead = 16;

    private readonly NativeBuffer staging = new(12L * (capacity + Streak.Overrun));
    private readonly NativeBuffer streaks = NativeBuffer.Of<Streak>(capacity);
    private readonly NativeBuffer sorted = NativeBuffer.Of<Extent>(capacity);
    private readonly NativeBuffer tallies = NativeBuffer.Zeroed(8L * segmentCount);
    private NativeBuffer? spillBuffer;

    /// <summary>Where the stretch's spikes are read to.</summary>
    public SpikeSpan Spikes => new(staging.As<double>(), staging.As<int>() + 2L * capacity, capacity);

    public Streak* Streaks => streaks.As<Streak>();

    /// <summary>Sorts the streaks' spikes into the store, keeping their order within a segment.</summary>
    /// <param name="end">Of the streaks.</param>
    /// <param name="store">Takes the run.</param>
    /// <param name="totals">Gains each segment's count, one place to the right.</param>
    [MethodImpl(Hot)]
    public SortedRun Sort(Streak* end, BlockStore store, long[] totals)
    {
        if (end == Streaks)
        {
            return default;
        }

        // In a tally, Start counts streaks and then gives the next one's place, and Count counts spikes.
        var tally = tallies.As<Extent>();
        int least = int.MaxValue, most = 0, count = 0;
        for (var streak = Streaks; streak < end; streak++)
        {
            Prefetch.Line(tally + Later(streak, 2 * Ahead, end)->Segment);
            tally[streak->Segment].Start++;
            tally[streak->Segment].Count += streak->Count;
            least = Math.Min(least, streak->Segment);
            most = Math.Max(most, streak->Segment);
            count += streak->Count;
        }

        var run = new SortedRun(default, least, most + 1, count);
        byte* kept = store.TryAllocate(run.Bytes);
        byte* block = kept != null ? kept : NativeBuffer.Reserve<byte>(ref spillBuffer, new SortedRun(default, 0, segmentCount, capacity).Bytes);
        int* offsets = (int*)block - least;
        offsets[least] = 0;
        lock (totals)
        {
            for (int segment = least, place = 0; segment <= most; segment++)
            {
                totals[segment + 1] += tally[segment].Count;
                offsets[segment + 1] = offsets[segment] + tally[segment].Count;
                (tally[segment].Start, place) = (place, place + tally[segment].Start);
            }
        }

        var order = sorted.As<Extent>();
        for (var streak = Streaks; streak < end; streak++)
        {
            Prefetch.Line(tally + Later(streak, 2 * Ahead, end)->Segment);
            Prefetch.Line(order + tally[Later(streak, Ahead, end)->Segment].Start);
            order[tally[streak->Segment].Start++] = *(Extent*)&streak->Start;
        }

        new Span<Extent>(tally + least, most + 1 - least).Clear();
        Copy(order, order + (end - Streaks), Spikes, new((double*)(block + run.TimesOffset), (int*)(block + run.PositionsOffset), count));
        return run with { Block = kept != null ? new(kept, 0) : store.Spill(new(block, checked((int)run.Bytes))) };
    }

    public void Dispose()
    {
        staging.Dispose();
        streaks.Dispose();
        sorted.Dispose();
        tallies.Dispose();
        spillBuffer?.Dispose();
    }

    [MethodImpl(Inline)]
    private static Streak* Later(Streak* streak, int distance, Streak* end) => streak + distance < end ? streak + distance : streak;

    /// <summary>What a copy writes past its streak's end, the next one overwrites.</summary>
    [MethodImpl(Hot)]
    private static void Copy(Extent* streak, Extent* end, SpikeSpan source, SpikeSpan target)
    {
        double* times = target.Times;
        int* positions = target.Positions;
        for (bool areShort = target.Count < 2 * (end - streak); streak < end; streak++)
        {
            nint from = streak->Start, count = streak->Count, soon = streak + Ahead < end ? streak[Ahead].Start : from;
            Prefetch.Line(source.Times + soon);
            Prefetch.Line(source.Positions + soon);
            if (areShort && count == 1)
            {
                (*times, *positions) = (source.Times[from], source.Positions[from]);
            }
            else
            {
                for (nint at = 0; at < count; at += Streak.Overrun)
                {
                    Unsafe.CopyBlockUnaligned(times + at, source.Times + from + at, Streak.Overrun * sizeof(double));
                    Unsafe.CopyBlockUnaligned(positions + at, source.Positions + from + at, Streak.Overrun * sizeof(int));
                }
            }

            times += count;
            positions += count;
        }
    }

    private struct Extent
    {
        public int Start;
        public int Count;
    }
}
