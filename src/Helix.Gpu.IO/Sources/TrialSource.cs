using Helix.Gpu.IO.Recordings;

namespace Helix.Gpu.IO.Sources;

/// <summary>
/// An experiment's trials for the orchestrator. Each trial is a range of one long sequence of spikes, so neighbouring
/// trials are read together, and those that overlap share their spikes in the batch.
/// </summary>
internal abstract class TrialSource(TrialSelection trials) : ISpikeSource, IDisposable
{
    public int TrialCount => trials.Count;

    public abstract SourceCosts Costs { get; }

    public Window WindowOf(int trial) => trials.WindowOf(trial);

    public long RowOf(int trial) => trials.Rows[trial];

    public long SpikeBound(int trial)
    {
        var (first, end) = RangeOf(trial);
        return end - first;
    }

    public ITrialReader OpenReader() => new Reader(this, OpenSequence());

    public virtual void Dispose()
    {
    }

    protected abstract (long First, long End) RangeOf(int trial);

    protected abstract SpikeReader OpenSequence();

    private sealed class Reader(TrialSource source, SpikeReader read) : ITrialReader
    {
        [MethodImpl(Hot)]
        public void Read(TrialBatch batch)
        {
            var buffer = batch.Buffer;
            for (int trial = 0, filled = 0; trial < batch.Count;)
            {
                var (first, end) = source.RangeOf(batch.First + trial);
                for (long from, to; trial < batch.Count; trial++)
                {
                    (from, to) = source.RangeOf(batch.First + trial);
                    if (from < first || from > end)
                    {
                        break;
                    }

                    end = Math.Max(end, to);
                    batch.SetSpikes(trial, buffer.Slice(filled + (int)(from - first), (int)(to - from)));
                }

                read(first, buffer.Slice(filled, (int)(end - first)));
                filled += (int)(end - first);
            }
        }

        public SpikeSpan ReadPiece(TrialBatch batch, long skip, int count)
        {
            var spikes = batch.Buffer.Slice(0, count);
            read(source.RangeOf(batch.First).First + skip, spikes);
            return spikes;
        }
    }
}
