using Helix.Gpu.IO.Containers.Arrays;
using Helix.Gpu.Messages;
using Helix.Gpu.Orchestration;
using Helix.Gpu.Threading;
using static Helix.Gpu.Kernels.Jit.Compile;

namespace Helix.Gpu.IO.Recordings.Sources;

/// <summary>
/// A shard's part of each rising stretch, as one sequence. The search that finds a part trusts the order of the times.
/// The shards' parts overlap and cover the stretch, and each checks its own, so between them they prove that order.
/// </summary>
internal sealed unsafe class ShardSpikes
{
    private readonly Experiment experiment;
    private readonly ShardShare share;
    private readonly long[] firsts;
    private readonly long[] spikesBefore;
    private readonly bool[] isDisordered;

    public ShardSpikes(Experiment experiment, ShardShare share, int threads, CancellationToken cancellation)
    {
        this.experiment = experiment;
        this.share = share;
        firsts = new long[share.Stretches.Length - 1];
        spikesBefore = new long[share.Stretches.Length];
        isDisordered = new bool[firsts.Length];
        var probes = new SpikeProbe?[threads];
        ThreadTeam.For(threads, share.Own is null ? 0 : firsts.Length, (stretch, member) =>
        {
            cancellation.ThrowIfCancellationRequested();
            var (first, end) = PartOf(stretch, share.Own!, probes[member] ??= new(experiment.Spikes));
            firsts[stretch] = first;
            spikesBefore[stretch + 1] = end - first;
        });
        for (int stretch = 0; stretch < firsts.Length; stretch++)
        {
            spikesBefore[stretch + 1] += spikesBefore[stretch];
        }
    }

    public long Count => spikesBefore[^1];

    /// <summary>A reader for one thread.</summary>
    public SpikeReader OpenReader()
    {
        var read = experiment.Spikes.OpenReader();
        Action<int, long, SpikeSpan> readPiece = (stretch, within, piece) =>
        {
            double before = double.MinValue;
            if (within > 0)
            {
                read(firsts[stretch] + within - 1, piece.Slice(0, 1));
                before = piece.Times[0];
            }

            read(firsts[stretch] + within, piece);
            bool isLeftOut = experiment.Recording.IsStoredByNeuron && piece.Positions[0] == NeuronIndex.LeftOut;
            if (!isLeftOut && !(before <= piece.Times[0] && Rise(piece.Times, piece.Count)))
            {
                isDisordered[stretch] = true;
            }
        };
        return (first, spikes) => RaggedOffsets.ForEachRow(spikesBefore, first, spikes, readPiece);
    }

    /// <summary>
    /// Call once all is read. A stretch that was out of order is now read whole, and refused if that hid a spike from any shard.
    /// This shard then has no result, so the others' cannot be merged.
    /// </summary>
    public void RefuseHiddenSpikes()
    {
        var probe = new SpikeProbe(experiment.Spikes);
        for (int stretch = 0; stretch < isDisordered.Length; stretch++)
        {
            if (isDisordered[stretch] && FindMisled(stretch, probe) is { } misled)
            {
                throw new HelixInputException(
                    $"{experiment.Recording.Path} has spike times so far out of order that shard {misled.Index}, "
                    + "which reads only its share, could miss some. Sort them, "
                    + $"or compute every {OptionName.Shard} again with {ShardShare.ReadAllVariable}=1 in the environment.");
            }
        }
    }

    /// <summary>False if one is NaN, too.</summary>
    [MethodImpl(Hot)]
    private static bool Rise(double* times, int count)
    {
        var rises = Vector<long>.AllBitsSet;
        int at = 1;
        for (; at + Vector<double>.Count <= count; at += Vector<double>.Count)
        {
            rises &= Vector.GreaterThanOrEqual(Vector.Load(times + at), Vector.Load(times + at - 1));
        }

        bool rise = rises == Vector<long>.AllBitsSet;
        for (; at < count; at++)
        {
            rise &= times[at] >= times[at - 1];
        }

        return rise;
    }

    private (long First, long End) PartOf(int stretch, ShardSpan span, SpikeProbe probe) =>
        span.PartOf(share.Stretches[stretch], share.Stretches[stretch + 1], probe);

    /// <summary>A shard with a time before its part that is not too early for its windows, or one after it that is not too late.</summary>
    private ShardSpan? FindMisled(int stretch, SpikeProbe probe)
    {
        var parts = Array.ConvertAll(share.Spans, span => (Span: span, Place: PartOf(stretch, span, probe)));
        long seenTo = share.Stretches[stretch];
        double latest = double.NegativeInfinity;
        foreach (var (span, (first, _)) in parts)
        {
            latest = Math.Max(latest, experiment.Spikes.Range(seenTo, first).Stop);
            seenTo = first;
            if (latest >= span.From)
            {
                return span;
            }
        }

        long seenFrom = share.Stretches[stretch + 1];
        double earliest = double.PositiveInfinity;
        foreach (var (span, (_, end)) in parts.OrderByDescending(part => part.Place.End))
        {
            earliest = Math.Min(earliest, experiment.Spikes.Range(end, seenFrom).Start);
            seenFrom = end;
            if (earliest < span.To)
            {
                return span;
            }
        }

        return null;
    }
}
