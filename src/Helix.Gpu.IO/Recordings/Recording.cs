using Helix.Gpu.IO.Tables;

namespace Helix.Gpu.IO.Recordings;

/// <summary>What every spike format is turned into: neurons, spikes in seconds, and perhaps tables of trials.</summary>
internal abstract class Recording(string path) : IDisposable
{
    public string Path => path;

    /// <summary>The format, as a user would name it.</summary>
    public abstract string Format { get; }

    /// <summary>Ids in the source's own order.</summary>
    public abstract long[] NeuronIds { get; }

    public abstract Table NeuronColumns { get; }

    public abstract long SpikeCount { get; }

    /// <summary>Reads that start and end at multiples of this many spikes decode nothing twice.</summary>
    public abstract long SpikeBlock { get; }

    /// <summary>Memory that each spike reader keeps.</summary>
    public abstract long ReaderBytes { get; }

    public virtual IReadOnlyList<string> TrialTables => [];

    /// <summary>Every file that is read.</summary>
    public virtual IReadOnlyList<string> Files => [path];

    /// <summary>One of <see cref="TrialTables"/>.</summary>
    public virtual TrialTable ReadTrials(string name) => throw new ArgumentOutOfRangeException(nameof(name));

    /// <summary>A reader for one thread, which gives each spike the position that the index has for its neuron.</summary>
    public abstract SpikeReader OpenSpikes(NeuronIndex index);

    public abstract void Dispose();
}

/// <summary>Fills the span with consecutive spikes in the source's own order. Position 0 marks a neuron that is left out.</summary>
internal delegate void SpikeReader(long first, SpikeSpan spikes);

/// <summary>Trials as a source lists them.</summary>
/// <param name="Columns">The plain columns.</param>
/// <param name="Starts">Seconds.</param>
/// <param name="Stops">Seconds.</param>
/// <param name="Offsets">Where each trial's own spikes begin, then where the last ends; null if trials share the recording's.</param>
internal sealed record TrialTable(Table Columns, double[] Starts, double[] Stops, long[]? Offsets = null);
