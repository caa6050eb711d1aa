using Helix.Gpu.IO.Recordings.Sources;

namespace Helix.Gpu.IO.Formats.SpikeTables;

/// <summary>A spike from a text table. Its neuron and trial are numbered in order of first appearance.</summary>
internal readonly record struct ParsedSpike(double Time, int Neuron, int Trial);

/// <summary>Spikes parsed once from text, kept in memory up to a limit and on disk beyond it.</summary>
internal sealed unsafe class ParsedSpikes(long memoryLimit) : IDisposable
{
    public const int Block = 1 << 13;

    private readonly BlockStore store = new(memoryLimit);
    private readonly List<StoredBlock> blocks = [];
    private readonly ParsedSpike[] filling = new ParsedSpike[Block];

    public long Count { get; private set; }

    public long MemoryBytes => store.MemoryBytes;

    public void Add(ParsedSpike spike)
    {
        filling[Count++ % Block] = spike;
        if (Count % Block == 0)
        {
            var bytes = MemoryMarshal.AsBytes(filling.AsSpan());
            byte* kept = store.TryAllocate(bytes.Length);
            bytes.CopyTo(kept != null ? new(kept, bytes.Length) : bytes);
            blocks.Add(kept != null ? new(kept, 0) : store.Spill(bytes));
        }
    }

    /// <summary>From a spike to the end of its block, at most. The scratch holds a block.</summary>
    public ReadOnlySpan<ParsedSpike> Read(long first, long most, ParsedSpike[] scratch)
    {
        int within = (int)(first % Block), count = (int)Math.Min(most, Block - within);
        if (first / Block == blocks.Count)
        {
            return filling.AsSpan(within, count);
        }

        fixed (ParsedSpike* spare = scratch)
        {
            var found = (ParsedSpike*)store.Read(blocks[(int)(first / Block)], within * sizeof(ParsedSpike), count * sizeof(ParsedSpike), (byte*)spare);
            return found == spare ? scratch.AsSpan(0, count) : new(found, count);
        }
    }

    /// <summary>A stable counting sort, in as many passes as the memory limit makes necessary.</summary>
    /// <param name="starts">For each trial, where its spikes begin in the result.</param>
    public ParsedSpikes SortedByTrial(long[] starts)
    {
        var sorted = new ParsedSpikes(memoryLimit);
        long spikesThatFit = Math.Clamp(memoryLimit / sizeof(ParsedSpike), Block, 1 << 26);
        var window = new ParsedSpike[Math.Min(Count, spikesThatFit)];
        var scratch = new ParsedSpike[Block];
        for (long done = 0; done < Count; done += window.Length)
        {
            long[] next = [.. starts];
            for (long first = 0; first < Count; first += Block)
            {
                foreach (var spike in Read(first, Count - first, scratch))
                {
                    long place = next[spike.Trial]++ - done;
                    if ((ulong)place < (ulong)window.Length)
                    {
                        window[place] = spike;
                    }
                }
            }

            foreach (var spike in window.AsSpan(0, (int)Math.Min(window.Length, Count - done)))
            {
                sorted.Add(spike);
            }
        }

        return sorted;
    }

    public void Dispose() => store.Dispose();
}
