using Helix.Gpu.Kernels.Spikes;
using Helix.Gpu.Orchestration;
using Helix.Gpu.Planning;

namespace Helix.Gpu.Analysis;

/// <summary>Another source's trials, with burst events for spikes. A reader holds one whole trial at a time.</summary>
internal sealed unsafe class BurstSource : ISpikeSource
{
    private readonly ISpikeSource spikes;
    private readonly TransformJob job;
    private readonly (double Sigma, double Threshold) rule;
    private readonly int largest = 1;

    public BurstSource(ISpikeSource spikes, TransformJob job, double sigma, double threshold)
    {
        this.spikes = spikes;
        this.job = job with { Chosen = [1] };
        rule = (sigma, threshold);
        double longest = 0;
        for (int trial = 0; trial < spikes.TrialCount; trial++)
        {
            longest = Math.Max(longest, spikes.WindowOf(trial).Length);
            long bound = spikes.SpikeBound(trial);
            if (bound > 1 << 30)
            {
                throw new HelixInputException($"Trial {trial} has more than 2³⁰ spikes, too many to find bursts in. Use shorter windows.");
            }

            largest = Math.Max(largest, (int)bound);
        }

        long ownBytes = ReaderBytes(largest, longest, sigma);
        Costs = spikes.Costs with { IsInMemory = false, ReaderBytes = spikes.Costs.ReaderBytes + ownBytes };
    }

    public int TrialCount => spikes.TrialCount;

    public SourceCosts Costs { get; }

    /// <summary>What a reader holds beside its source's, given the most spikes and seconds of any trial.</summary>
    public static long ReaderBytes(long spikes, double seconds, double sigma)
    {
        double samples = Math.Min(seconds, 12 * sigma * spikes) / Math.Min(sigma / 25, 0.01);
        return spikes * TrialBatch.BytesPerSpike + (long)(32 * samples);
    }

    public Window WindowOf(int trial) => spikes.WindowOf(trial);

    public long RowOf(int trial) => spikes.RowOf(trial);

    public long SpikeBound(int trial) => spikes.SpikeBound(trial);

    public ITrialReader OpenReader() => new Reader(this, spikes.OpenReader());

    private sealed class Reader(BurstSource source, ITrialReader inner) : ITrialReader
    {
        private readonly TrialBatch whole = new(source.job, new(1, source.largest));
        private SpikeSpan events;
        private int loaded = -1;

        public void Read(TrialBatch batch)
        {
            for (int trial = 0, filled = 0; trial < batch.Count; trial++)
            {
                var found = Events(batch.First + trial);
                batch.SetSpikes(trial, found.CopyTo(batch.Buffer.Slice(filled, found.Count)));
                filled += found.Count;
            }
        }

        public SpikeSpan ReadPiece(TrialBatch batch, long skip, int count)
        {
            var found = Events(batch.First);
            return found.Slice((int)Math.Min(skip, found.Count), (int)Math.Clamp(found.Count - skip, 0, count));
        }

        public void Dispose()
        {
            whole.Dispose();
            inner.Dispose();
        }

        private SpikeSpan Events(int trial)
        {
            if (trial != loaded)
            {
                whole.Load(source.spikes, inner, trial, 1, null, default);
                events = whole.Spikes(0, 0).CopyTo(whole.Buffer);
                events = events.Slice(0, Bursts.Replace(events.TimeSpan, events.PositionSpan, whole.Windows[0], source.rule.Sigma, source.rule.Threshold));
                loaded = trial;
            }

            return events;
        }
    }
}
