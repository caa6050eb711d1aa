using Helix.Gpu.IO.Containers.Arrays;
using Helix.Gpu.Orchestration;
using Helix.Gpu.Threading;
using static Helix.Gpu.Kernels.Jit.Compile;

namespace Helix.Gpu.IO.Recordings.Sources;

/// <summary>
/// Spikes that windows may share, stored by neuron, by time or in no order. One pass on all threads reads each block once and
/// sorts the spikes that lie in a window into runs. The sequence that trials index is by segment, then in source order.
/// </summary>
internal sealed unsafe class SharedSpikes : TrialSource
{
    /// <summary>Its two edges, their segments, and the sorter's counts of those.</summary>
    public const int MostBytesPerWindow = 112;

    /// <summary>What each reader keeps.</summary>
    public const int ReaderBytes = 20 * ScratchSpikes;

    // Spikes read and sifted at a time, within the second-level cache.
    private const int Step = 1 << 14;
    private const int CachedRun = 1 << 18, LongestRun = 1 << 22;
    private const int ScratchSpikes = 1 << 13;

    private readonly ISegments segments;
    private readonly BlockStore store;
    private readonly SortedRun[] runs;
    private readonly long[] spikesBefore;
    private readonly long heldBytes;

    public SharedSpikes(
        Experiment experiment,
        ShardShare? share,
        ISegments segments,
        long held,
        Resources resources,
        long reserved,
        Action<double>? progress,
        CancellationToken cancellation)
        : base(experiment.Trials)
    {
        var recording = experiment.Recording;
        this.segments = segments;
        spikesBefore = new long[segments.Count + 1];
        heldBytes = held + segments.Bytes + 8L * spikesBefore.Length;

        // What is free goes three quarters to the runs, and a quarter to sorting them and later to the batches.
        long fixedEach = recording.ReaderBytes + (long)RunSorter.BytesPerSegment * segments.Count;
        long leastEach = fixedEach + LeastSortingBytes(recording);
        resources.Require(heldBytes + Math.Max(leastEach, reserved), $"Reading {recording.Path}");
        long free = Math.Max(resources.MemoryBytes - heldBytes, leastEach), sorting = Math.Max(free / 4, leastEach);
        long forRuns = Math.Max(0, Math.Min(free - sorting, (free - reserved) * 3 / 4));
        long wantedEach = fixedEach + RunSorter.BytesPerSpike * Math.Clamp(recording.SpikeBlock, CachedRun, LongestRun);
        int threads = (int)Math.Clamp(sorting / wantedEach, 1, resources.Threads);

        var own = share is null ? null : new ShardSpikes(experiment, share, threads, cancellation);
        long total = own?.Count ?? recording.SpikeCount;

        // Reading a batch visits every run, so runs on disk should be few.
        long length = total * TrialBatch.BytesPerSpike <= forRuns ? Math.Max(CachedRun, 8L * segments.Count) : LongestRun;
        long sortable = (sorting / threads - fixedEach) / RunSorter.BytesPerSpike;
        length = Math.Clamp(Math.Max(length, recording.SpikeBlock), Step, Math.Min(LongestRun, sortable));
        length -= length >= recording.SpikeBlock ? length % recording.SpikeBlock : 0;

        store = new(forRuns);
        try
        {
            runs = Sort(experiment, own, (int)length, threads, progress, cancellation);
            own?.RefuseHiddenSpikes();
        }
        catch
        {
            store.Dispose();
            throw;
        }

        for (int segment = 0; segment < segments.Count; segment++)
        {
            spikesBefore[segment + 1] += spikesBefore[segment];
        }
    }

    public override SourceCosts Costs => new(
        IsInMemory: false, heldBytes + store.MemoryBytes, ReaderBytes, (int)Math.Min(runs.Length * (store.HasSpilled ? 8192L : 512), 1 << 24));

    public override bool HoldsOnlyInside => true;

    /// <summary>Beside what the experiment holds: enough to sort, and to leave a pass its least and its sinks.</summary>
    public static double EnoughBytes(RawRecording recording, int windows, long reserved, double sinkBytes)
    {
        double sorting = recording.ReaderBytes + LeastSortingBytes(recording);
        return (double)MostBytesPerWindow * windows + Math.Max(sorting, reserved + 4 * (sinkBytes + ReaderBytes));
    }

    public override void Dispose()
    {
        store.Dispose();
        base.Dispose();
    }

    protected override (long First, long End) RangeOf(int trial) => (spikesBefore[segments.Ranges[trial].First], spikesBefore[segments.Ranges[trial].End]);

    protected override SpikeReader OpenSequence()
    {
        long[] cursors = new long[ScratchSpikes];
        byte[] scratch = new byte[(TrialBatch.BytesPerSpike + sizeof(int)) * (ScratchSpikes + 1)];
        return (first, spikes) =>
        {
            fixed (long* cursor = cursors)
            fixed (byte* spare = scratch)
            {
                int end = spikes.Count == 0 ? 0 : RaggedOffsets.RowOf(spikesBefore, first + spikes.Count - 1) + 1;
                for (int segment = RaggedOffsets.RowOf(spikesBefore, first); segment < end; segment += ScratchSpikes)
                {
                    Gather(segment, Math.Min(segment + ScratchSpikes, end), first, spikes, cursor, spare);
                }
            }
        };
    }

    private static long LeastSortingBytes(RawRecording recording) =>
        RunSorter.BytesPerSpike * Math.Max(Step, Math.Min(recording.SpikeBlock, LongestRun));

    private SortedRun[] Sort(
        Experiment experiment, ShardSpikes? own, int length, int threads, Action<double>? progress, CancellationToken cancellation)
    {
        long total = own?.Count ?? experiment.Recording.SpikeCount;
        var sorted = new SortedRun[(total + length - 1) / length];
        var sorters = new RunSorter?[threads];
        var readers = new SpikeReader?[threads];
        int done = 0;
        try
        {
            ThreadTeam.For(threads, sorted.Length, (run, member) =>
            {
                var sorter = sorters[member] ??= new((int)Math.Min(length, total), segments.Count);
                var read = readers[member] ??= own?.OpenReader() ?? experiment.Spikes.OpenReader();
                var streaks = sorter.Streaks;
                int staged = 0;
                for (long first = (long)run * length, end = Math.Min(first + length, total); first < end; first += Step)
                {
                    cancellation.ThrowIfCancellationRequested();
                    var spikes = sorter.Spikes.Slice(staged, (int)Math.Min(Step, end - first));
                    read(first, spikes);
                    spikes = experiment.HasAllNeurons ? spikes : segments.WithoutLeftOut(spikes);
                    var cut = segments.Cut(first, spikes, staged, streaks);
                    staged += cut > streaks ? spikes.Count : 0;
                    streaks = cut;
                }

                sorted[run] = sorter.Sort(streaks, store, spikesBefore);
                progress?.Invoke((double)Interlocked.Increment(ref done) / sorted.Length);
            });
            return sorted;
        }
        finally
        {
            Array.ForEach(sorters, sorter => sorter?.Dispose());
        }
    }

    /// <summary>Collects from every run the spikes of some segments, as far as they fall within the target.</summary>
    [MethodImpl(Hot)]
    private void Gather(int firstSegment, int endSegment, long first, SpikeSpan target, long* cursors, byte* scratch)
    {
        cursors -= firstSegment;
        for (int segment = firstSegment; segment < endSegment; segment++)
        {
            cursors[segment] = spikesBefore[segment] - first;
        }

        foreach (var run in runs)
        {
            int from = Math.Max(firstSegment, run.FirstSegment), to = Math.Min(endSegment, run.EndSegment);
            if (from >= to)
            {
                continue;
            }

            int* offsets = (int*)store.Read(run.Block, sizeof(int) * (long)(from - run.FirstSegment), sizeof(int) * (to - from + 1), scratch) - from;
            double* times = null;
            int* positions = null;
            for (long segment = from, loadedEnd = 0; segment < to; segment++)
            {
                long shift = cursors[segment] - offsets[segment];
                long at = Math.Max(offsets[segment], -shift), end = Math.Min(offsets[segment + 1], target.Count - shift);
                cursors[segment] += offsets[segment + 1] - offsets[segment];
                while (at < end)
                {
                    if (at >= loadedEnd)
                    {
                        loadedEnd = Math.Min(at + ScratchSpikes, offsets[to]);
                        int length = (int)(loadedEnd - at);
                        byte* spareTimes = scratch + sizeof(int) * (ScratchSpikes + 1);
                        byte* sparePositions = spareTimes + sizeof(double) * ScratchSpikes;
                        long timesOffset = run.TimesOffset + at * sizeof(double);
                        long positionsOffset = run.PositionsOffset + at * sizeof(int);
                        times = (double*)store.Read(run.Block, timesOffset, length * sizeof(double), spareTimes) - at;
                        positions = (int*)store.Read(run.Block, positionsOffset, length * sizeof(int), sparePositions) - at;
                    }

                    long count = Math.Min(end, loadedEnd) - at;
                    Copy(new(times + at, positions + at, (int)count), target.Slice((int)(at + shift), (int)count));
                    at += count;
                }
            }
        }
    }

    /// <summary>Between the edges of sliding windows lie so few spikes that a call would cost more than moving them.</summary>
    [MethodImpl(Inline)]
    private static void Copy(SpikeSpan source, SpikeSpan target)
    {
        const int Few = 16;
        if (source.Count > Few)
        {
            source.CopyTo(target);
            return;
        }

        for (nint spike = 0; spike < source.Count; spike++)
        {
            target.Times[spike] = source.Times[spike];
            target.Positions[spike] = source.Positions[spike];
        }
    }
}
