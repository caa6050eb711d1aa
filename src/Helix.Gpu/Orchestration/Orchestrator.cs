using Helix.Gpu.Backends;
using Helix.Gpu.Kernels.Spikes;
using Helix.Gpu.Planning;
using Helix.Gpu.Threading;

namespace Helix.Gpu.Orchestration;

/// <summary>
/// Streams trials from a source through a back end to a sink. Each worker takes one batch all the way, so the batch stays
/// in its core's cache, while other workers are at other stages. Buffers and threads are kept from run to run.
/// </summary>
internal sealed unsafe class Orchestrator : IDisposable
{
    private readonly Lock claims = new();
    private readonly IBackend backend;
    private readonly Action<int, int> runWorker;
    private Schedule schedule;
    private ThreadTeam? workers;
    private SessionPool? sessions;
    private TrialBatch[] batches = [];
    private RunState run;

    public Orchestrator(TransformJob job, TransformOptions options, Workload workload)
        : this(job, Resources.Of(options), BackendChoice.Open(job, options, workload))
    {
    }

    public Orchestrator(TransformJob job, Resources resources, IBackend backend)
    {
        Job = job;

        // A device overlaps its copies and kernels only if it has two batches at once.
        Resources = backend.Streams is null ? resources : resources with { Threads = Math.Max(resources.Threads, 2 * backend.Devices) };
        this.backend = backend;
        runWorker = RunWorker;
    }

    public TransformJob Job { get; }

    public string Device => backend.Device;

    public Resources Resources { get; }

    /// <summary>The memory that a source must leave for the run.</summary>
    public long LeastBytes => Schedule.Least.Bytes(Job, backend, default);

    public Backends.Cpu.WindowSums? OpenWindowSums(Window[] windows, bool byNeuron, int threads) =>
        backend.OpenWindowSums(windows, byNeuron, threads);

    /// <summary>Runs every trial. Progress is told the share done, from any thread.</summary>
    public RunSummary Run(ISpikeSource source, IBatchSink sink, Action<double>? progress = null, CancellationToken cancellation = default)
    {
        Adopt(Schedule.For(Job, backend, source, sink, Resources));
        run = new() { Source = source, Sink = sink, Progress = progress, Cancellation = cancellation };
        try
        {
            workers!.For(schedule.Workers, runWorker);
            var verification = (backend as Supervisor)?.TakeRecord() ?? new(VerifyMode.Off);
            return new(source.TrialCount, run.Spikes, backend.Device, backend.Kernel, verification);
        }
        finally
        {
            run = default;
        }
    }

    public void Dispose()
    {
        ReleaseWorkers();
        backend.Dispose();
    }

    private void Adopt(Schedule wanted)
    {
        if (wanted != schedule)
        {
            ReleaseWorkers();
            schedule = wanted;
            workers = new(wanted.Workers);
            sessions = new(backend, wanted.Sessions, wanted.ThreadsEach);
            batches = new TrialBatch[wanted.Workers];
            for (int worker = 0; worker < batches.Length; worker++)
            {
                batches[worker] = new(Job, wanted.Batch, Advance);
            }
        }
    }

    private void ReleaseWorkers()
    {
        workers?.Dispose();
        sessions?.Dispose();
        Array.ForEach(batches, batch => batch.Dispose());
    }

    private void RunWorker(int worker, int _)
    {
        var batch = batches[worker];
        try
        {
            using var reader = run.Source.OpenReader();
            while (Claim() is (int first, > 0 and int count))
            {
                run.Cancellation.ThrowIfCancellationRequested();
                batch.Load(run.Source, reader, first, count, run.Sink.RowsAt(first), run.Cancellation);
                sessions!.Transform(batch);
                run.Sink.Write(batch);
                Finish(batch);
            }
        }
        catch
        {
            run.Failed = true;
            throw;
        }
    }

    /// <summary>The next trials that fit a batch; none when the run is over.</summary>
    private (int First, int Count) Claim()
    {
        lock (claims)
        {
            int first = run.Next, most = run.Failed ? 0 : Math.Min(schedule.Batch.Trials, run.Source.TrialCount - first), count = 0;
            for (long spikes = 0; count < most && (spikes += RoomFor(first + count, count == 0)) <= schedule.Batch.Spikes;)
            {
                count++;
            }

            bool last = first + count == run.Source.TrialCount;
            count = count > schedule.Batch.TrialStep && !last ? count - count % schedule.Batch.TrialStep : Math.Max(count, Math.Min(most, 1));
            run.Next += count;
            return (first, count);
        }
    }

    private long RoomFor(int trial, bool isFirst) =>
        run.Source.SpikeBound(trial) - (schedule.Batch.SharesSpikes && !isFirst ? run.Source.SharedWithPrevious(trial) : 0);

    private void Finish(TrialBatch batch)
    {
        long spikes = 0;
        foreach (long count in batch.SpikeCounts.AsSpan(0, batch.Count))
        {
            spikes += count;
        }

        Interlocked.Add(ref run.Spikes, spikes);
        batch.Advance(batch.Count);
    }

    private void Advance(double trials)
    {
        lock (claims)
        {
            run.Done += trials;
            run.Progress?.Invoke(run.Done / run.Source.TrialCount);
        }
    }

    private struct RunState
    {
        public ISpikeSource Source;
        public IBatchSink Sink;
        public Action<double>? Progress;
        public CancellationToken Cancellation;
        public int Next;
        public double Done;
        public long Spikes;
        public volatile bool Failed;
    }
}
