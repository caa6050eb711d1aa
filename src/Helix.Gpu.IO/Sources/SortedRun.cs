namespace Helix.Gpu.IO.Sources;

/// <summary>A spike as a run stores it.</summary>
[StructLayout(LayoutKind.Sequential, Pack = 4)]
internal struct StoredSpike
{
    public double Time;
    public int Position;
}

/// <summary>
/// One stretch of a recording, sorted by segment. Its block holds an offset for each of the segments
/// [<paramref name="FirstSegment"/>, <paramref name="EndSegment"/>], then the spikes.
/// </summary>
internal readonly record struct SortedRun(StoredBlock Block, int FirstSegment, int EndSegment)
{
    public long SpikesOffset => sizeof(int) * (EndSegment - FirstSegment + 1L);
}

/// <summary>One thread's counting sort of stretches of a recording.</summary>
internal sealed unsafe class RunSorter(int capacity, int segmentCount) : IDisposable
{
    public const int BytesPerSpike = 28;
    public const int BytesPerSegment = 8;

    private readonly NativeBuffer staging = new(16L * capacity);
    private readonly int[] counts = GC.AllocateArray<int>(segmentCount, pinned: true);
    private NativeBuffer? spillBuffer;

    /// <summary>Where the stretch's spikes are gathered.</summary>
    public SpikeSpan Spikes => new(staging.As<double>(), staging.As<int>() + 2L * capacity, capacity);

    /// <summary>The segment of each gathered spike.</summary>
    public int* Segments => staging.As<int>() + 3L * capacity;

    /// <summary>How many gathered spikes each segment has.</summary>
    public int* Counts => (int*)Unsafe.AsPointer(ref MemoryMarshal.GetArrayDataReference(counts));

    /// <summary>Sorts the first <paramref name="count"/> gathered spikes into the store, keeping their order within a segment.</summary>
    /// <param name="count">Spikes gathered.</param>
    /// <param name="store">Takes the run.</param>
    /// <param name="totals">Gains each segment's count, one place to the right.</param>
    [MethodImpl(Hot)]
    public SortedRun Sort(int count, BlockStore store, long[] totals)
    {
        if (count == 0)
        {
            return default;
        }

        int* next = Counts;
        var run = new SortedRun(default, counts.AsSpan().IndexOfAnyExcept(0), counts.AsSpan().LastIndexOfAnyExcept(0) + 1);
        int bytes = checked((int)(run.SpikesOffset + (long)count * sizeof(StoredSpike)));
        byte* kept = store.TryAllocate(bytes);
        byte* block = kept != null ? kept : NativeBuffer.Reserve<byte>(ref spillBuffer, 4L * (counts.Length + 1) + (long)capacity * sizeof(StoredSpike));
        int* offsets = (int*)block - run.FirstSegment;
        offsets[run.FirstSegment] = 0;
        lock (totals)
        {
            for (int segment = run.FirstSegment; segment < run.EndSegment; segment++)
            {
                totals[segment + 1] += next[segment];
                offsets[segment + 1] = offsets[segment] + next[segment];
                next[segment] = offsets[segment];
            }
        }

        Distribute(Spikes.Slice(0, count), Segments, next, (StoredSpike*)(block + run.SpikesOffset));
        counts.AsSpan(run.FirstSegment..run.EndSegment).Clear();
        return run with { Block = kept != null ? new(kept, 0) : store.Spill(new(block, bytes)) };
    }

    public void Dispose()
    {
        staging.Dispose();
        spillBuffer?.Dispose();
    }

    [MethodImpl(Hot)]
    private static void Distribute(SpikeSpan spikes, int* segments, int* next, StoredSpike* sorted)
    {
        double* times = spikes.Times;
        int* positions = spikes.Positions;
        for (nint spike = 0, count = spikes.Count; spike < count;)
        {
            nint segment = segments[spike], first = spike;
            var target = sorted + next[segment];

            // Each segment's next lines are fetched a visit ahead.
            Prefetch.Line((byte*)target + 128);
            Prefetch.Line((byte*)target + 192);
            do
            {
                target->Time = times[spike];
                target->Position = positions[spike];
                target++;
            }
            while (++spike < count && segments[spike] == segment);

            next[segment] += (int)(spike - first);
        }
    }
}
