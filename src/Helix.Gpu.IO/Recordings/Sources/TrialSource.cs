using Helix.Gpu.Kernels.Spikes;
using Helix.Gpu.Orchestration;
using static Helix.Gpu.Kernels.Jit.Compile;

namespace Helix.Gpu.IO.Recordings.Sources;

/// <summary>
/// An experiment's trials for the orchestrator. Each trial is a range of one long sequence of spikes, so neighbouring
/// trials are read together, and those that overlap share their spikes in the batch.
/// </summary>
internal abstract class TrialSource(TrialSelection trials) : ISpikeSource, IDisposable
{
    private int[]? chosen;

    public int TrialCount => chosen?.Length ?? trials.Count;

    public abstract SourceCosts Costs { get; }

    public Window WindowOf(int trial) => trials.WindowOf(At(trial));

    public long RowOf(int trial) => trials.Rows[At(trial)];

    public long SpikeBound(int trial)
    {
        var (first, end) = RangeOf(At(trial));
        return end - first;
    }

    /// <summary>From now on it offers only these of the experiment's trials. Each keeps its spikes' order, and so its bits.</summary>
    public void Offer(int[] trials) => chosen = trials;

    public ITrialReader OpenReader() => new Reader(this, OpenSequence());

    public virtual void Dispose()
    {
    }

    protected abstract (long First, long End) RangeOf(int trial);

    protected abstract SpikeReader OpenSequence();

    private int At(int trial) => chosen?[trial] ?? trial;

    private sealed class Reader(TrialSource source, SpikeReader read) : ITrialReader
    {
        [MethodImpl(Hot)]
        public void Read(TrialBatch batch)
        {
            var buffer = batch.Buffer;
            for (int trial = 0, filled = 0; trial < batch.Count;)
            {
                var (first, end) = source.RangeOf(source.At(batch.First + trial));
                for (long from, to; trial < batch.Count; trial++)
                {
                    (from, to) = source.RangeOf(source.At(batch.First + trial));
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
            read(source.RangeOf(source.At(batch.First)).First + skip, spikes);
            return spikes;
        }
    }
}
