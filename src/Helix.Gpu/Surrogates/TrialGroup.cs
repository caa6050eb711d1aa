using System.Runtime.InteropServices;
using Helix.Gpu.Messages;
using Helix.Gpu.Planning;

namespace Helix.Gpu.Surrogates;

/// <summary>Copies of what some small trials' surrogates are drawn from, gathered to be counted in one call.</summary>
/// <param name="job">With surrogates.</param>
/// <param name="step">The most values to compute in one call.</param>
internal sealed class TrialGroup(TransformJob job, long step)
{
    /// <summary>Of inputs and results together. With its copies, it fits the memory that is set aside for a device's counter.</summary>
    public const long MostBytes = 2 * ByteSize.MiB;

    private readonly List<long> keys = [];
    private readonly List<long> spikeEnds = [];
    private readonly List<long> sources = [];
    private readonly List<float> thresholds = [];
    private long bytes;
    private long work;

    public int Count => keys.Count;

    public ReadOnlySpan<long> Keys => CollectionsMarshal.AsSpan(keys);

    /// <summary>For each trial, its spikes and those of the trials before it.</summary>
    public ReadOnlySpan<long> SpikeEnds => CollectionsMarshal.AsSpan(spikeEnds);

    /// <summary>Each trial's <see cref="TrialNull.Source"/> in turn.</summary>
    public ReadOnlySpan<long> Sources => CollectionsMarshal.AsSpan(sources);

    public ReadOnlySpan<float> Thresholds => CollectionsMarshal.AsSpan(thresholds);

    public bool HasRoomFor(TrialNull trial) => bytes + BytesOf(trial) <= MostBytes && work + WorkOf(trial) <= step;

    public void Add(TrialNull trial, ReadOnlySpan<float> itsThresholds)
    {
        spikeEnds.Add((Count == 0 ? 0 : spikeEnds[^1]) + trial.Spikes);
        keys.Add(trial.Key);
        sources.AddRange(trial.Source);
        thresholds.AddRange(itsThresholds);
        bytes += BytesOf(trial);
        work += WorkOf(trial);
    }

    public void Clear()
    {
        keys.Clear();
        spikeEnds.Clear();
        sources.Clear();
        thresholds.Clear();
        (bytes, work) = (0, 0);
    }

    private long BytesOf(TrialNull trial) => sizeof(long) * (2L + trial.Source.Length) + SurrogateTally.Bytes(job);

    private long WorkOf(TrialNull trial) => trial.Surrogates.Count * (job.Neurons + (long)trial.Spikes);
}
