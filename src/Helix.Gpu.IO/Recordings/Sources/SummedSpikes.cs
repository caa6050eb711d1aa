using Helix.Gpu.Backends.Cpu;
using Helix.Gpu.Kernels.Memory;
using Helix.Gpu.Kernels.Spikes;
using Helix.Gpu.Orchestration;
using Helix.Gpu.Threading;

namespace Helix.Gpu.IO.Recordings.Sources;

/// <summary>
/// A continuous recording whose windows do not overlap, reduced to neuron sums as it is read. It yields no spikes, so it
/// serves only a plain transform on the back end that made the sums.
/// </summary>
internal sealed unsafe class SummedSpikes : ISpikeSource, IDisposable
{
    private const int Step = 1 << 14, LeastPart = 1 << 18, BytesEach = 24 * (Step + Streak.Overrun);
    private const int LeastWindowsByNeuron = 128;

    private readonly TrialSelection trials;
    private readonly TimeSegments segments;
    private readonly WindowSums sums;

    private SummedSpikes(TrialSelection trials, TimeSegments segments, WindowSums sums, long heldBytes)
    {
        this.trials = trials;
        this.segments = segments;
        this.sums = sums;
        Costs = new(IsInMemory: false, heldBytes);
    }

    public int TrialCount => trials.Count;

    public SourceCosts Costs { get; }

    /// <summary>Null where the windows overlap, the back end needs the spikes, or the sums would take more room than the spikes.</summary>
    /// <param name="experiment">Of a continuous recording.</param>
    /// <param name="orchestrator">Will run the result.</param>
    /// <param name="progress">Told the share done.</param>
    /// <param name="cancellation">Stops the pass.</param>
    public static SummedSpikes? TryRead(Experiment experiment, Orchestrator orchestrator, Action<double>? progress, CancellationToken cancellation)
    {
        var (recording, trials, job) = (experiment.Recording, experiment.Trials, orchestrator.Job);
        long part = (LeastPart + recording.SpikeBlock - 1) / recording.SpikeBlock * recording.SpikeBlock;
        int parts = checked((int)((recording.SpikeCount + part - 1) / part)), threads = Math.Clamp(parts, 1, orchestrator.Resources.Threads);

        // The rows of a few windows would be mostly padding.
        bool byNeuron = recording.IsStoredByNeuron && trials.Count >= LeastWindowsByNeuron;
        double bytes = WindowSums.Bytes(job, trials.Count, byNeuron, threads);

        // Half of what the spikes would take, as the estimate of their number is generous.
        if (recording.IsCutIntoTrials || job.Sliding is not null || bytes > 6 * experiment.Workload.Spikes)
        {
            return null;
        }

        var segments = new TimeSegments(trials.Starts, trials.Stops);
        long held = experiment.HeldBytes + segments.Bytes + 16L * trials.Count;
        if (held + bytes + threads * (recording.ReaderBytes + BytesEach) + orchestrator.LeastBytes > orchestrator.Resources.MemoryBytes
            || WindowsBySegment(trials, segments) is not { } windows
            || orchestrator.OpenWindowSums(windows, byNeuron, threads) is not { } sums)
        {
            return null;
        }

        try
        {
            Read(experiment, segments, sums, threads, parts, part, progress, cancellation);
            return new(trials, segments, sums, held + (long)WindowSums.Bytes(job, trials.Count, byNeuron, 0));
        }
        catch
        {
            sums.Dispose();
            throw;
        }
    }

    public Window WindowOf(int trial) => trials.WindowOf(trial);

    public long SpikeBound(int trial) => 0;

    public SummedTrial SumsOf(int trial) => sums[segments.Ranges[trial].First];

    public ITrialReader OpenReader() => new NoSpikes();

    public void Dispose() => sums.Dispose();

    /// <summary>Null unless each window is one segment of its own.</summary>
    private static Window[]? WindowsBySegment(TrialSelection trials, TimeSegments segments)
    {
        var windows = new Window[trials.Count];
        for (int trial = 0; trial < trials.Count; trial++)
        {
            if (segments.Count != trials.Count || segments.Ranges[trial].End - segments.Ranges[trial].First != 1)
            {
                return null;
            }

            windows[segments.Ranges[trial].First] = trials.WindowOf(trial);
        }

        return windows;
    }

    private static void Read(
        Experiment experiment,
        TimeSegments segments,
        WindowSums sums,
        int threads,
        int parts,
        long length,
        Action<double>? progress,
        CancellationToken cancellation)
    {
        using var buffers = new NativeBuffer((long)threads * BytesEach);
        var readers = new SpikeReader?[threads];
        int done = 0;
        ThreadTeam.For(threads, parts, (part, member) =>
        {
            var read = readers[member] ??= experiment.Spikes.OpenReader();
            double* times = (double*)(buffers.As<byte>() + (long)member * BytesEach);
            int* positions = (int*)(times + Step + Streak.Overrun);
            var streaks = (Streak*)(positions + Step + Streak.Overrun);
            for (long first = part * length, end = Math.Min(first + length, experiment.Recording.SpikeCount); first < end; first += Step)
            {
                cancellation.ThrowIfCancellationRequested();
                var spikes = new SpikeSpan(times, positions, (int)Math.Min(Step, end - first));
                read(first, spikes);
                spikes = experiment.HasAllNeurons ? spikes : segments.WithoutLeftOut(spikes);
                sums.Add(member, spikes, streaks, segments.Cut(first, spikes, 0, streaks));
            }

            progress?.Invoke((double)Interlocked.Increment(ref done) / parts);
        });
        sums.Finish();
    }

    private sealed class NoSpikes : ITrialReader
    {
        public void Read(TrialBatch batch)
        {
        }

        public SpikeSpan ReadPiece(TrialBatch batch, long skip, int count) => default;
    }
}
