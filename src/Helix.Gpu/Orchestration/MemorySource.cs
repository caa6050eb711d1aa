using Helix.Gpu.Kernels.Spikes;

namespace Helix.Gpu.Orchestration;

/// <summary>Trials in pinned memory, laid out as in a trial file. Batches point into it.</summary>
internal sealed unsafe class MemorySource : ISpikeSource, ITrialReader
{
    private double* starts;
    private double* stops;
    private long* offsets;
    private double* times;
    private int* positions;

    public int TrialCount { get; private set; }

    public SourceCosts Costs => new(IsInMemory: true);

    public void Point(int trials, double* starts, double* stops, long* offsets, double* times, int* positions)
    {
        TrialCount = trials;
        this.starts = starts;
        this.stops = stops;
        this.offsets = offsets;
        this.times = times;
        this.positions = positions;
    }

    /// <summary>Runs a batch of the caller's arrays, which are pinned meanwhile.</summary>
    public RunSummary Run(
        Orchestrator orchestrator, SpikeBatch batch, IBatchSink sink, Action<double>? progress = null, CancellationToken cancellation = default)
    {
        batch.CheckTrials();
        fixed (double* starts = batch.Starts.Span, stops = batch.Stops.Span, times = batch.Times.Span)
        fixed (long* offsets = batch.Offsets.Span)
        fixed (int* neurons = batch.Neurons.Span)
        {
            Point(batch.Count, starts, stops, offsets, times, neurons);
            return orchestrator.Run(this, sink, progress, cancellation);
        }
    }

    public Window WindowOf(int trial) => new(starts[trial], stops[trial]);

    public long SpikeBound(int trial) => offsets[trial + 1] - offsets[trial];

    public ITrialReader OpenReader() => this;

    public void Read(TrialBatch batch)
    {
        for (int trial = 0; trial < batch.Count; trial++)
        {
            long first = offsets[batch.First + trial];
            batch.SetSpikes(trial, new(times + first, positions + first, (int)SpikeBound(batch.First + trial)));
        }
    }

    public SpikeSpan ReadPiece(TrialBatch batch, long skip, int count) =>
        new(times + offsets[batch.First] + skip, positions + offsets[batch.First] + skip, count);
}
