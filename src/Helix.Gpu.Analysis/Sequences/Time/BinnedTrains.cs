using Helix.Gpu.Kernels.Memory;
using static Helix.Gpu.Kernels.Jit.Compile;

namespace Helix.Gpu.Analysis;

/// <summary>For each neuron, from 0, the bins in which it fired: rising, and each once.</summary>
internal sealed unsafe class BinnedTrains : IDisposable
{
    public const int BytesPerSpike = sizeof(int);
    public const int BytesPerNeuron = sizeof(long) + sizeof(int);

    private readonly NativeBuffer bins;
    private readonly long[] firsts;
    private readonly int[] counts;

    /// <summary>Empty trains.</summary>
    /// <param name="room">The most spikes that each neuron will get.</param>
    /// <param name="time">The bins that they can be in.</param>
    public BinnedTrains(ReadOnlySpan<int> room, BinSet time)
    {
        Time = time;
        counts = new int[room.Length];
        firsts = new long[room.Length];
        long total = 0;
        for (int neuron = 0; neuron < room.Length; neuron++)
        {
            firsts[neuron] = total;
            total += room[neuron];
        }

        Room = total;
        bins = NativeBuffer.Of<int>(total);
    }

    private BinnedTrains(NativeBuffer bins, long[] firsts, BinSet time, long room)
    {
        this.bins = bins;
        this.firsts = firsts;
        counts = new int[firsts.Length];
        Time = time;
        Room = room;
    }

    public BinSet Time { get; }

    public int Neurons => counts.Length;

    /// <summary>A bound on all the trains' lengths together.</summary>
    public long Room { get; }

    public Span<int> this[int neuron] => new(bins.As<int>() + firsts[neuron], counts[neuron]);

    /// <summary>In any order, until <see cref="Settle"/>.</summary>
    [MethodImpl(Inline)]
    public void Add(int neuron, int bin) => bins.As<int>()[firsts[neuron] + counts[neuron]++] = bin;

    /// <summary>Sorts a train, and leaves each bin in it once. So a burst counts for less than its spikes.</summary>
    public void Settle(int neuron)
    {
        var train = this[neuron];
        if (!IsSorted(train))
        {
            train.Sort();
        }

        int kept = 0, previous = -1;
        foreach (int bin in train)
        {
            train[kept] = bin;
            kept += bin != previous ? 1 : 0;
            previous = bin;
        }

        counts[neuron] = kept;
    }

    /// <summary>The spikes in the time to learn from, and those held out. The two share memory, which disposing either frees.</summary>
    public (BinnedTrains Learning, BinnedTrains HeldOut) Split(int fold, AnalysisOptions options)
    {
        var (learningTime, heldOutTime) = Time.Split(fold);
        var both = NativeBuffer.Of<int>(Room);
        var learning = new BinnedTrains(both, firsts, learningTime, Room);
        var heldOut = new BinnedTrains(both, new long[Neurons], heldOutTime, Room);
        Chunks.For(Neurons, options, (first, end, _) =>
        {
            for (int neuron = first; neuron < end; neuron++)
            {
                int learned = Partition(this[neuron], learningTime.Holds, both.As<int>() + firsts[neuron]);
                learning.counts[neuron] = learned;
                heldOut.firsts[neuron] = firsts[neuron] + learned;
                heldOut.counts[neuron] = counts[neuron] - learned;
            }
        });
        return (learning, heldOut);
    }

    public void Dispose() => bins.Dispose();

    /// <summary>Copies the bins that are in a set, then the others, and returns the number of the former.</summary>
    [MethodImpl(Hot)]
    private static int Partition(ReadOnlySpan<int> train, byte[] holds, int* target)
    {
        int inside = 0, last = train.Length - 1;
        foreach (int bin in train)
        {
            // Writing both ends spares a branch. The end that does not advance is overwritten.
            target[inside] = bin;
            target[last] = bin;
            inside += holds[bin];
            last -= 1 - holds[bin];
        }

        new Span<int>(target + inside, train.Length - inside).Reverse();
        return inside;
    }

    private static bool IsSorted(ReadOnlySpan<int> train)
    {
        for (int at = 1; at < train.Length; at++)
        {
            if (train[at] < train[at - 1])
            {
                return false;
            }
        }

        return true;
    }
}
