using Helix.Gpu.Backends;
using Helix.Gpu.Planning;
using Helix.Gpu.Surrogates;

namespace Helix.Gpu.Orchestration;

/// <summary>How a run is laid out inside its threads and memory. No result depends on it.</summary>
/// <param name="Workers">Batches in flight: each worker reads, computes and writes one, then takes the next.</param>
/// <param name="Sessions">Batches being computed at once. A further worker reads or writes meanwhile.</param>
/// <param name="ThreadsEach">Threads that share one batch.</param>
/// <param name="Batch">The most that a worker takes at a time.</param>
internal readonly record struct Schedule(int Workers, int Sessions, int ThreadsEach, BatchShape Batch)
{
    private const int LeastSpikes = 1 << 14;

    // With fewer batches each than this, sessions end far apart, and sharing each trial is the better use of threads.
    private const int BatchesPerSession = 4;

    public static Schedule Least { get; } = new(1, 1, 1, new(1, LeastSpikes));

    public static Schedule For(TransformJob job, IBackend backend, ISpikeSource source, IBatchSink sink, Resources resources)
    {
        var preferred = backend.Preferred;
        var costs = source.Costs;
        int trials = source.TrialCount;
        long spikes = 0, largest = 0;
        for (int trial = 0; trial < trials; trial++)
        {
            long bound = source.SpikeBound(trial);
            spikes += bound;
            largest = Math.Max(largest, bound);
        }

        long bins = job.Surrogates?.Null == NullModel.Jitter ? largest * TrialNull.BytesPerJitteredSpike : 0;
        costs = costs with { ReaderBytes = costs.ReaderBytes + sink.BytesPerWorker + bins };

        // A source that stores its spikes leaves a reader only a quarter of what a larger budget adds.
        long least = Least.Bytes(job, backend, costs);
        resources.Require(least, "A job with this many neurons and spikes in a trial", enough: least + 3.0 * costs.ReaderBytes);

        // Small trials cannot be shared among threads, so they go side by side however few they are.
        long workPerTrial = (job.Neurons + spikes / Math.Max(trials, 1)) * (1L + (job.Surrogates?.Count ?? 0));
        bool large = backend.Streams is null && workPerTrial >= 1 << 16;
        bool even = trials % resources.Threads == 0 && preferred.TrialStep == 1;
        int sessions = large && !even ? trials / BatchesPerSession : (trials + preferred.TrialStep - 1) / preferred.TrialStep;
        sessions = Math.Clamp(sessions, 1, sink.IsOrdered ? 1 : resources.Threads);
        int threadsEach = large ? (resources.Threads + sessions - 1) / sessions : 1;

        // Sliding past two windows takes the spikes of three.
        long wanted = Math.Max((long)preferred.Spikes * threadsEach, preferred.SharesSpikes ? 3 * largest : 0);
        int spikesEach = (int)Math.Min(Math.Max(wanted, costs.PreferredSpikes), 1 << 26);
        long trialsEach = preferred.Trials * (job.Surrogates is null ? Math.Max(1L, costs.PreferredSpikes / preferred.Spikes) : 1);
        int batches = sessions * (backend.Streams is null ? BatchesPerSession : 1);
        trialsEach = Math.Min(trialsEach, BitOperations.RoundUpToPowerOf2((uint)(trials / batches)));
        if (backend.Devices > 1)
        {
            trialsEach = Math.Min(trialsEach, trials / backend.Devices);
        }

        var batch = preferred with { Trials = (int)Math.Max(trialsEach, preferred.TrialStep), Spikes = spikesEach };
        int workers = costs.IsInMemory || sink.IsOrdered ? sessions : sessions + 1;
        var schedule = new Schedule(workers, sessions, threadsEach, batch);
        while (schedule.Bytes(job, backend, costs) > resources.MemoryBytes && schedule.Smaller(resources.Threads) is { } smaller)
        {
            schedule = smaller;
        }

        return schedule;
    }

    public long Bytes(TransformJob job, IBackend backend, SourceCosts costs)
    {
        long buffers = costs.IsInMemory ? 0 : (long)Batch.Spikes * TrialBatch.BytesPerSpike + Batch.Trials * job.RowBytes;
        long perWorker = buffers + (long)Batch.Trials * (TrialBatch.BytesPerTrial + SurrogateTally.Bytes(job)) + costs.ReaderBytes;
        return costs.HeldBytes + backend.HostBytes(Sessions, ThreadsEach) + Workers * perWorker;
    }

    /// <summary>Gives up what costs least speed: large batches, then sessions, then overlap, and threads last.</summary>
    private Schedule? Smaller(int threads)
    {
        if (Batch.Spikes > 8 * LeastSpikes || Batch.Trials > 4 * Batch.TrialStep)
        {
            return Halved(8 * LeastSpikes, Batch.TrialStep);
        }

        if (Sessions > 1)
        {
            int fewer = Sessions - Math.Max(1, Sessions / 4);
            return new(Workers - Sessions + fewer, fewer, threads / fewer, Batch);
        }

        if (Batch.Spikes > LeastSpikes || Batch.Trials > 1)
        {
            return Halved(LeastSpikes, 1);
        }

        if (Workers > 1)
        {
            return this with { Workers = 1 };
        }

        return ThreadsEach > 1 ? this with { ThreadsEach = ThreadsEach / 2 } : null;
    }

    private Schedule Halved(int leastSpikes, int leastTrials) => this with
    {
        Batch = Batch with
        {
            Spikes = Math.Max(Batch.Spikes / 2, Math.Min(Batch.Spikes, leastSpikes)),
            Trials = Math.Max(Batch.Trials / 2, Math.Min(Batch.Trials, leastTrials)),
        },
    };
}
