using Helix.Gpu.IO.Containers.Arrays;
using Helix.Gpu.Orchestration;
using Helix.Gpu.Planning;
using Helix.Gpu.Threading;
using static Helix.Gpu.Kernels.Jit.Compile;

namespace Helix.Gpu.IO.Recordings;

/// <summary>A recording stored as two long arrays: each spike's time, and its neuron's id.</summary>
internal abstract class PairedRecording(string path) : RawRecording(path)
{
    private const int Step = 1 << 15, SmallIds = 1 << 22;

    public override long SpikeCount => Times.Length;

    public override NumberType? StoredTimes => Times.Type;

    /// <summary>Most such files are in order of time, and a sample shows up those that are by neuron.</summary>
    public override long[]? RisingStretches => Order == SpikeOrder.Any ? null : [0, SpikeCount];

    public override long SpikeBlock => Math.Max(Times.Block, Ids.Block);

    public override long ReaderBytes => Times.ReaderBytes + Ids.ReaderBytes;

    protected abstract NumberArray Times { get; }

    protected abstract NumberArray Ids { get; }

    public override SpikeReader OpenSpikes(NeuronIndex index)
    {
        NumberReader times = Times.OpenReader(), ids = Ids.OpenReader();
        return (first, spikes) =>
        {
            times.Read(first, spikes.TimeSpan);
            index.Read(ids, first, spikes.PositionSpan);
        };
    }

    /// <summary>The ids that occur, ascending. This takes a pass over them.</summary>
    protected long[] DistinctIds(CancellationToken cancellation = default)
    {
        bool[] small = new bool[SmallIds];
        var large = new HashSet<long>();
        long share = Math.Max(Ids.Block, 64L * Step);
        ThreadTeam.For(Math.Min(Allocation.Cores, 4), checked((int)((Ids.Length + share - 1) / share)), (part, _) =>
        {
            var reader = Ids.OpenReader();
            long[] block = new long[Math.Min(Step, Ids.Length)];
            for (long first = part * share, end = Math.Min(first + share, Ids.Length); first < end; first += Step)
            {
                cancellation.ThrowIfCancellationRequested();
                var ids = block.AsSpan(0, (int)Math.Min(Step, end - first));
                reader.Read(first, ids);
                Note(ids, small, large);
            }
        });
        for (int id = 0; small.AsSpan(id).IndexOf(true) is >= 0 and int next; id += next + 1)
        {
            large.Add(id + next);
        }

        long[] found = [.. large];
        Array.Sort(found);
        return found.Length > 0 ? found : throw new HelixInputException($"{Ids.Place} is empty: there are no spikes. Check the file.");
    }

    [MethodImpl(Hot)]
    private void Note(ReadOnlySpan<long> ids, bool[] small, HashSet<long> large)
    {
        foreach (long id in ids)
        {
            if ((ulong)id >= (ulong)small.Length)
            {
                lock (large)
                {
                    large.Add(id);
                    Limits.CheckNeurons(large.Count, Ids.Place);
                }
            }
            else if (!small[id])
            {
                // Written once, so that threads do not fight over the cache line.
                small[id] = true;
            }
        }
    }
}
