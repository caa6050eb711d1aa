using Helix.Gpu.Kernels.Memory;
using Helix.Gpu.Kernels.Spikes;
using Helix.Gpu.Orchestration;
using Helix.Gpu.Planning;

namespace Helix.Gpu.IO.Recordings.Sources;

/// <summary>
/// A source's trials held in memory as float64 times and int32 ids, for timing the transform without the reading.
/// Ids other than 1..N are turned into positions on every run, as they are when they come from a file.
/// </summary>
internal sealed unsafe class LoadedSpikes : ISpikeSource, IDisposable
{
    private const int Step = 1 << 20;

    private readonly ISpikeSource source;
    private readonly NeuronIndex? index;
    private readonly (long First, long End)[] ranges;
    private readonly Window[] windows;
    private readonly NativeBuffer times;
    private readonly NativeBuffer ids;

    public LoadedSpikes(TransformJob job, ISpikeSource source, NeuronIndex index, CancellationToken cancellation)
    {
        this.source = source;
        this.index = index.IdsArePositions || index.Ids.Any(id => id != (int)id) ? null : index;
        ranges = new (long, long)[source.TrialCount];
        windows = new Window[source.TrialCount];
        long end = 0;
        for (int trial = 0; trial < source.TrialCount; trial++)
        {
            long first = end - (job.Sliding is null ? 0 : source.SharedWithPrevious(trial));
            end = first + source.SpikeBound(trial);
            ranges[trial] = (first, end);
            windows[trial] = source.WindowOf(trial);
        }

        times = NativeBuffer.Of<double>(end);
        ids = NativeBuffer.Of<int>(end);
        using var reader = source.OpenReader();
        using var batch = new TrialBatch(job, new(1, Step));
        for (int trial = 0; trial < source.TrialCount; trial++)
        {
            batch.Load(source, reader, trial, 1, null, cancellation);
            for (int piece = 0; piece < batch.Pieces; piece++)
            {
                var read = batch.Spikes(0, piece);
                var kept = At(ranges[trial].First + (long)piece * Step, (int)Math.Min(Step, SpikeBound(trial) - (long)piece * Step));

                // A source may yield fewer spikes than its bound. The rest lie in no window.
                kept.TimeSpan[read.Count..].Fill(double.NaN);
                kept.PositionSpan[read.Count..].Fill(this.index is null ? 1 : (int)index.Ids[0]);
                read.TimeSpan.CopyTo(kept.TimeSpan);
                for (int spike = 0; spike < read.Count; spike++)
                {
                    kept.Positions[spike] = this.index is null ? read.Positions[spike] : (int)index.Ids[read.Positions[spike] - 1];
                }
            }
        }
    }

    public int TrialCount => source.TrialCount;

    public SourceCosts Costs => new(IsInMemory: true);

    public bool HoldsOnlyInside => source.HoldsOnlyInside;

    public Window WindowOf(int trial) => windows[trial];

    public long SpikeBound(int trial) => ranges[trial].End - ranges[trial].First;

    public long SharedWithPrevious(int trial) => trial == 0 ? 0 : ranges[trial - 1].End - ranges[trial].First;

    public ITrialReader OpenReader() => new Reader(this);

    private void Read(TrialBatch batch)
    {
        long first = ranges[batch.First].First;
        var all = ReadPiece(batch, 0, (int)(ranges[batch.First + batch.Count - 1].End - first));
        for (int trial = 0; trial < batch.Count; trial++)
        {
            batch.SetSpikes(trial, all.Slice((int)(ranges[batch.First + trial].First - first), (int)SpikeBound(batch.First + trial)));
        }
    }

    private SpikeSpan ReadPiece(TrialBatch batch, long skip, int count)
    {
        var spikes = At(ranges[batch.First].First + skip, count);
        if (index is null)
        {
            return spikes;
        }

        index.Map(spikes.PositionSpan, batch.Buffer.PositionSpan[..count]);
        return new(spikes.Times, batch.Buffer.Positions, count);
    }

    public void Dispose()
    {
        times.Dispose();
        ids.Dispose();
    }

    private SpikeSpan At(long first, int count) => new(times.As<double>() + first, ids.As<int>() + first, count);

    private sealed class Reader(LoadedSpikes spikes) : ITrialReader
    {
        public void Read(TrialBatch batch) => spikes.Read(batch);

        public SpikeSpan ReadPiece(TrialBatch batch, long skip, int count) => spikes.ReadPiece(batch, skip, count);
    }
}
