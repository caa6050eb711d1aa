using Helix.Gpu.IO.Containers.Arrays;
using Helix.Gpu.IO.Containers.Tables;
using Helix.Gpu.Kernels.Spikes;
using Helix.Gpu.Orchestration;

namespace Helix.Gpu.IO.Recordings;

/// <summary>The order that a format's spikes should be in. Any other is read correctly, but reported.</summary>
internal enum SpikeOrder
{
    Any,
    WithinNeuron,
    ByTime,
}

/// <summary>What every spike format is turned into: neurons, spikes, and perhaps tables of trials.</summary>
internal abstract class RawRecording(string path) : IDisposable
{
    public string Path => path;

    /// <summary>The format, as a user would name it.</summary>
    public abstract string Format { get; }

    /// <summary>Ids in the source's own order.</summary>
    public abstract long[] NeuronIds { get; }

    public abstract Table NeuronColumns { get; }

    /// <summary>False where the neurons are known only by their spikes.</summary>
    public virtual bool ListsSilentNeurons => true;

    /// <summary>A condition that neurons must meet unless the user says otherwise.</summary>
    public virtual RowFilter? DefaultFilter => null;

    public abstract long SpikeCount { get; }

    /// <summary>How many of the stored times make a second; null if the file does not say, and the user must.</summary>
    public virtual double? TicksPerSecond => 1;

    /// <summary>True if the unit is only what such files usually have.</summary>
    public virtual bool IsUnitAssumed => false;

    /// <summary>True if reading has already applied the caller's sample rate, so that <see cref="TicksPerSecond"/> holds.</summary>
    public virtual bool OwnUnitOutranksSampleRate => false;

    /// <summary>True if the format counts samples and keeps their rate, so that the caller need not give one.</summary>
    public virtual bool KnowsSampleRate => false;

    /// <summary>True if spikes that are stored by trial may count from the session's start, and not from their trial's.</summary>
    public virtual bool MayBeOnSessionClock => false;

    /// <summary>How the file stores its spike times; null where that is not known, or is not one way.</summary>
    public virtual NumberType? StoredTimes => null;

    public virtual SpikeOrder Order => SpikeOrder.WithinNeuron;

    /// <summary>True if each neuron's spikes follow each other.</summary>
    public virtual bool IsStoredByNeuron => false;

    /// <summary>Where each stretch of times that should rise begins, then where the last ends; null if none should.</summary>
    public virtual long[]? RisingStretches => null;

    /// <summary>Reads that start and end at multiples of this many spikes decode nothing twice.</summary>
    public virtual long SpikeBlock => 1;

    /// <summary>Memory that each spike reader keeps.</summary>
    public abstract long ReaderBytes { get; }

    /// <summary>Memory that the recording itself keeps.</summary>
    public virtual long HeldBytes => 0;

    public virtual IReadOnlyList<string> TrialTables => [];

    /// <summary>True if the spikes are stored trial by trial. Its table is then named trials, and has offsets.</summary>
    public virtual bool IsCutIntoTrials => false;

    /// <summary>Every file that is read.</summary>
    public virtual IReadOnlyList<string> Files => [path];

    /// <summary>One of <see cref="TrialTables"/>.</summary>
    public virtual TrialTable ReadTrials(string name) => throw new ArgumentOutOfRangeException(nameof(name));

    /// <summary>Time that must be left out.</summary>
    public virtual IReadOnlyList<Window> InvalidTimes() => [];

    /// <summary>For each window, how many of the neurons were not observed throughout it; null if the format cannot say.</summary>
    public virtual long[]? CountUnobserved(NeuronIndex neurons, TrialSelection trials) => null;

    /// <summary>A reader for one thread. It gives times as stored, and the position that the index has for each neuron.</summary>
    public abstract SpikeReader OpenSpikes(NeuronIndex index);

    public abstract void Dispose();
}

/// <summary>Fills the span with consecutive spikes in the source's own order. Position 0 marks a neuron that is left out.</summary>
internal delegate void SpikeReader(long first, SpikeSpan spikes);

/// <summary>Trials as a source lists them.</summary>
/// <param name="Columns">The plain columns.</param>
/// <param name="Starts">Seconds; null if the table has none.</param>
/// <param name="Stops">Seconds; null if the table has none.</param>
/// <param name="Offsets">Where each trial's own spikes begin, then where the last ends; null if trials share the recording's.</param>
internal sealed record TrialTable(Table Columns, double[]? Starts, double[]? Stops, long[]? Offsets = null)
{
    /// <summary>For spikes timed from their trial's start: that start on the table's clock.</summary>
    public double[]? Origins { get; init; }

    /// <summary>For rows that are windows inside trials that own their spikes. The offsets are then those trials'.</summary>
    public InnerWindows? Inner { get; init; }

    /// <summary>True if there are no trials, and the rows are only stretches of the recording's clock.</summary>
    public bool IsStandIn { get; init; }
}
