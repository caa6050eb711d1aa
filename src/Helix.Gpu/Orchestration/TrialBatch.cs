using Helix.Gpu.Backends;
using Helix.Gpu.Fingerprints;
using Helix.Gpu.Kernels.Memory;
using Helix.Gpu.Kernels.Spikes;
using Helix.Gpu.Planning;
using Helix.Gpu.Surrogates;
using Helix.Gpu.Verification;

namespace Helix.Gpu.Orchestration;

/// <summary>
/// Consecutive trials on their way from the source to the sink, in buffers that are used again and again.
/// Trials may share spikes. A trial too large for the buffer is a batch of its own, and comes in pieces.
/// </summary>
internal sealed unsafe class TrialBatch(TransformJob job, BatchShape shape, Action<double>? advance = null) : IDisposable
{
    public const int BytesPerTrial = 64;
    public const int BytesPerSpike = sizeof(double) + sizeof(int);

    private readonly SpikeSpan[] spikes = new SpikeSpan[shape.Trials];
    private NativeBuffer? spikeBuffer;
    private NativeBuffer? rowBuffer;
    private NativeBuffer? tallyBuffer;
    private RowProbe?[]? probes;
    private ISpikeSource? source;
    private ITrialReader? reader;
    private double trialsDone;
    private long spikesInPieces;
    private CancellationToken cancellation;

    /// <summary>The source's index of the first trial.</summary>
    public int First { get; private set; }

    public int Count { get; private set; }

    public int Pieces { get; private set; }

    public bool HoldsOnlyInside => source!.HoldsOnlyInside;

    public Window[] Windows { get; } = new Window[shape.Trials];

    /// <summary>The spikes inside each window, as the back end counted them.</summary>
    public long[] SpikeCounts { get; } = new long[shape.Trials];

    /// <summary>What each row must agree with, where the host has packed its spikes for a device.</summary>
    public RowProbe?[] Probes => probes ??= new RowProbe?[shape.Trials];

    public byte* Rows { get; private set; }

    /// <summary>Where unfinished counts are saved, if anywhere. A known-answer test reports no progress, and saves none.</summary>
    public ITallyStore? Tallies => advance is null ? null : job.Tallies?.Value;

    /// <summary>Room for a reader to put the batch's spikes in.</summary>
    public SpikeSpan Buffer
    {
        get
        {
            long capacity = (shape.Spikes + 15L) / 16 * 16;
            byte* first = NativeBuffer.Reserve<byte>(ref spikeBuffer, capacity * BytesPerSpike);
            return new((double*)first, (int*)(first + capacity * sizeof(double)), shape.Spikes);
        }
    }

    public void Load(ISpikeSource source, ITrialReader reader, int first, int count, byte* rows, CancellationToken cancellation)
    {
        First = first;
        Count = count;
        this.reader = reader;
        this.cancellation = cancellation;
        this.source = source;
        trialsDone = 0;
        probes?.AsSpan(0, count).Clear();
        Rows = rows != null ? rows : NativeBuffer.Reserve<byte>(ref rowBuffer, shape.Trials * job.RowBytes);
        for (int trial = 0; trial < count; trial++)
        {
            Windows[trial] = source.WindowOf(first + trial);
        }

        spikesInPieces = source.SpikeBound(first);
        Pieces = (int)Math.Max(1, (spikesInPieces + shape.Spikes - 1) / shape.Spikes);
        if (Pieces == 1)
        {
            reader.Read(this);
        }
    }

    public void SetSpikes(int trial, SpikeSpan span) => spikes[trial] = span;

    /// <summary>A piece of a trial, valid until the next piece is asked for. Pieces can be read again.</summary>
    public SpikeSpan Spikes(int trial, int piece)
    {
        cancellation.ThrowIfCancellationRequested();
        long skip = (long)piece * shape.Spikes;
        return Pieces == 1 ? spikes[trial] : reader!.ReadPiece(this, skip, (int)Math.Min(shape.Spikes, spikesInPieces - skip));
    }

    public long SpikeBound(int trial) => Pieces == 1 ? spikes[trial].Count : spikesInPieces;

    /// <summary>With the trial before it, for any but the batch's first.</summary>
    public long SharedWithPrevious(int trial) => source!.SharedWithPrevious(First + trial);

    public Row Row(int trial) => new(Rows + trial * job.RowBytes, job.Precision);

    public ReadOnlySpan<byte> RowBytes(int trial) => new(Rows + trial * job.RowBytes, checked((int)job.RowBytes));

    public SummedTrial SumsOf(int trial) => source!.SumsOf(First + trial);

    public long SourceRow(int trial) => source!.RowOf(First + trial);

    /// <summary>For a job with surrogates.</summary>
    public SurrogateTally Tally(int trial)
    {
        long words = SurrogateTally.Bytes(job) / sizeof(int);
        return new(NativeBuffer.Reserve<int>(ref tallyBuffer, shape.Trials * words) + trial * words, job.Columns, job.Surrogates!.Count);
    }

    /// <summary>Says how many of the batch's trials are done, fractions too, and gives a request to stop its chance.</summary>
    public void Advance(double trials)
    {
        cancellation.ThrowIfCancellationRequested();
        advance?.Invoke(trials - trialsDone);
        trialsDone = trials;
    }

    public HelixInputException BadPosition(int trial, SpikeSpan piece)
    {
        int position = piece.Positions[piece.PositionSpan.IndexOfAnyExceptInRange(1, job.Neurons)];
        return new($"Trial {First + trial} has a spike of neuron {position}; neurons are positions from 1 to {job.Neurons}.");
    }

    public void Dispose()
    {
        spikeBuffer?.Dispose();
        rowBuffer?.Dispose();
        tallyBuffer?.Dispose();
    }
}
