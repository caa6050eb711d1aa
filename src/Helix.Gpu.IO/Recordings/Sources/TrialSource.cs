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
    public int TrialCount => trials.Count;

    public abstract SourceCosts Costs { get; }

    public virtual bool HoldsOnlyInside => false;

    public Window WindowOf(int trial) => trials.WindowOf(trial);

    public long RowOf(int trial) => trials.Rows[trial];

    public long SpikeBound(int trial)
    {
        var (first, end) = RangeOf(trial);
        return end - first;
    }

    public long SharedWithPrevious(int trial) => trial == 0 ? 0 : SharedBy(trial - 1, trial);

    /// <summary>Some of the trials, on the same spikes. Each keeps its spikes' order, and so its bits.</summary>
    public ISpikeSource Only(int[] chosen) => new Subset(this, chosen);

    public ITrialReader OpenReader() => new Reader(this, null);

    public virtual void Dispose()
    {
    }

    protected abstract (long First, long End) RangeOf(int trial);

    protected abstract SpikeReader OpenSequence();

    private long SharedBy(int earlier, int later)
    {
        var (first, end) = RangeOf(earlier);
        var (from, to) = RangeOf(later);
        return first <= from && from <= end && end <= to ? end - from : 0;
    }

    private sealed class Subset(TrialSource all, int[] chosen) : ISpikeSource
    {
        public int TrialCount => chosen.Length;

        public SourceCosts Costs => all.Costs;

        public bool HoldsOnlyInside => all.HoldsOnlyInside;

        public Window WindowOf(int trial) => all.WindowOf(chosen[trial]);

        public long RowOf(int trial) => all.RowOf(chosen[trial]);

        public long SpikeBound(int trial) => all.SpikeBound(chosen[trial]);

        public long SharedWithPrevious(int trial) => trial == 0 ? 0 : all.SharedBy(chosen[trial - 1], chosen[trial]);

        public ITrialReader OpenReader() => new Reader(all, chosen);
    }

    private sealed class Reader(TrialSource source, int[]? chosen) : ITrialReader
    {
        private readonly SpikeReader read = source.OpenSequence();

        [MethodImpl(Hot)]
        public void Read(TrialBatch batch)
        {
            var buffer = batch.Buffer;
            for (int trial = 0, filled = 0; trial < batch.Count;)
            {
                var (first, end) = RangeOf(batch.First + trial);
                for (; trial < batch.Count; trial++)
                {
                    var (from, to) = RangeOf(batch.First + trial);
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
            read(RangeOf(batch.First).First + skip, spikes);
            return spikes;
        }

        private (long First, long End) RangeOf(int trial) => source.RangeOf(chosen?[trial] ?? trial);
    }
}
