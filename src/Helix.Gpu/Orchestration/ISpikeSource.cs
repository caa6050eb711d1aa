using Helix.Gpu.Kernels.Spikes;

namespace Helix.Gpu.Orchestration;

/// <summary>Trials whose spikes can be read in any order, by several threads. Times are seconds; neurons are positions.</summary>
internal interface ISpikeSource
{
    int TrialCount { get; }

    SourceCosts Costs { get; }

    /// <summary>True if reading a trial yields its bound exactly, and no spike outside its window.</summary>
    bool HoldsOnlyInside => false;

    Window WindowOf(int trial);

    /// <summary>The trial's row in the table it came from. Its random numbers follow from this, not from its place in a run.</summary>
    long RowOf(int trial) => trial;

    /// <summary>How many spikes reading the trial yields at most. Some may lie outside its window.</summary>
    long SpikeBound(int trial);

    /// <summary>How many of the trial's first spikes are also the last of the trial before it. A batch holds them once.</summary>
    long SharedWithPrevious(int trial) => 0;

    /// <summary>Empty unless the back end made the trial's sums beforehand, through <see cref="Backends.IBackend.OpenWindowSums"/>.</summary>
    SummedTrial SumsOf(int trial) => default;

    /// <summary>A reader for one thread.</summary>
    ITrialReader OpenReader();
}

/// <summary>Puts spikes into batches. A trial's spikes come in one order, whatever the batches and pieces.</summary>
internal interface ITrialReader : IDisposable
{
    /// <summary>Reads the spikes of all the batch's trials, and sets where each trial's lie.</summary>
    void Read(TrialBatch batch);

    /// <summary>Reads part of the batch's only trial: at most count spikes, after the first skip.</summary>
    SpikeSpan ReadPiece(TrialBatch batch, long skip, int count);

    void IDisposable.Dispose()
    {
    }
}

/// <summary>What the orchestrator must know of a source to schedule it.</summary>
/// <param name="IsInMemory">Reading copies nothing and never waits.</param>
/// <param name="HeldBytes">Memory that the source keeps.</param>
/// <param name="ReaderBytes">Memory that each reader keeps.</param>
/// <param name="PreferredSpikes">Smaller reads than this are wasteful.</param>
internal readonly record struct SourceCosts(bool IsInMemory, long HeldBytes = 0, long ReaderBytes = 0, int PreferredSpikes = 0);

/// <summary>A trial's s_y/N in the job's precision, and the number of spikes behind them.</summary>
internal readonly unsafe struct SummedTrial(void* sums, int stride, long spikes)
{
    public void* Sums => sums;

    /// <summary>From one neuron's sum to the next's, in complex numbers.</summary>
    public int Stride => stride;

    public long Spikes => spikes;
}

/// <summary>Spikes in memory.</summary>
internal readonly unsafe struct SpikeSpan(double* times, int* positions, int count)
{
    public double* Times => times;

    public int* Positions => positions;

    public int Count => count;

    public Span<double> TimeSpan => new(times, count);

    public Span<int> PositionSpan => new(positions, count);

    /// <summary>Returns the copy.</summary>
    public SpikeSpan CopyTo(SpikeSpan target)
    {
        TimeSpan.CopyTo(target.TimeSpan);
        PositionSpan.CopyTo(target.PositionSpan);
        return target.Slice(0, count);
    }

    public SpikeSpan Slice(int start, int length) => new(times + start, positions + start, length);
}
