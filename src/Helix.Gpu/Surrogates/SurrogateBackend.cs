using Helix.Gpu.Backends;
using Helix.Gpu.Orchestration;
using Helix.Gpu.Planning;
using static Helix.Gpu.Kernels.Jit.Compile;

namespace Helix.Gpu.Surrogates;

/// <summary>A back end whose sessions go on from each trial's fingerprint to count its surrogates.</summary>
internal sealed class SurrogateBackend(TransformJob job, SurrogateJob surrogates, IBackend inner) : IBackend
{
    // Values computed between two looks at the progress and at a request to stop.
    private const long CpuStep = 1 << 24, DeviceStep = 1 << 28;

    public string Device => inner.Device;

    public TransformKernel Kernel => inner.Kernel;

    public BatchShape Preferred =>
        inner.Preferred with { Trials = (int)Math.Clamp(Step / ((long)surrogates.Count * job.Neurons), 1, inner.Preferred.Trials), TrialStep = 1 };

    public int? Streams => inner.Streams;

    private long Step => inner.Streams is null ? CpuStep : DeviceStep;

    /// <summary>The back end itself if the job has no surrogates.</summary>
    public static IBackend Around(TransformJob job, IBackend inner) =>
        job.Surrogates is null ? inner : new SurrogateBackend(job, job.Surrogates, inner);

    // Each thread's counter needs about what a session of one thread does, and its own counts and draws.
    public long HostBytes(int sessions, int threadsEach) => inner.HostBytes(sessions, threadsEach) + inner.HostBytes(sessions * threadsEach, 1)
        + sessions * (TrialNull.Bytes(job) + 8L * surrogates.Count + threadsEach * (16L * job.Neurons + 16 * Math.Min(job.RowBytes, 1 << 14)));

    public ISession OpenSession(int threads) =>
        new Session(job, new(job, surrogates), inner.OpenSession(threads), inner.OpenCounter(threads), Step * threads, Device);

    public ISurrogateCounter OpenCounter(int threads) => inner.OpenCounter(threads);

    public void Dispose() => inner.Dispose();

    private sealed class Session(
        TransformJob job, TrialNull model, ISession transform, ISurrogateCounter counter, long step, string device) : ISession
    {
        private readonly float[] thresholds = new float[job.Columns];
        private readonly TrialGroup? group = counter is IGroupCounter ? new(job, step) : null;

        [MethodImpl(Hot)]
        public void Transform(TrialBatch batch)
        {
            var keeper = batch.Tallies is { } store ? new TallyKeeper(store, batch, device) : null;
            transform.Transform(batch);
            group?.Clear();
            for (int trial = 0; trial < batch.Count; trial++)
            {
                model.Load(batch, trial);
                var row = batch.Row(trial);
                for (int column = 0; column < thresholds.Length; column++)
                {
                    double reach = model.Reach(row[column]);
                    thresholds[column] = (float)(reach * reach);
                }

                // Restored counts are verified with the rest, when the batch is done.
                int restored = keeper?.Restore(trial) ?? 0;
                if (restored > 0 || group?.HasRoomFor(model) != true)
                {
                    CountGroup(batch, trial, keeper);
                }

                if (restored == 0 && group?.HasRoomFor(model) == true)
                {
                    group.Add(model, thresholds);
                }
                else
                {
                    Count(batch, trial, restored, keeper);
                }
            }

            CountGroup(batch, batch.Count, keeper);
        }

        public void Dispose()
        {
            transform.Dispose();
            counter.Dispose();
            model.Dispose();
        }

        /// <summary>Counts the trials that are waiting, which are those just before the end.</summary>
        private void CountGroup(TrialBatch batch, int end, TallyKeeper? keeper)
        {
            if (group is not { Count: > 0 })
            {
                return;
            }

            int columns = job.Columns, total = model.Surrogates.Count;
            int[] counts = new int[group.Count * columns];
            float[] maxima = new float[group.Count * total];
            ((IGroupCounter)counter).Count(group, counts, maxima);
            for (int member = 0; member < group.Count; member++)
            {
                var tally = batch.Tally(end - group.Count + member);
                counts.AsSpan(member * columns, columns).CopyTo(tally.Reached);
                maxima.AsSpan(member * total, total).CopyTo(tally.Maxima);
                tally.CountFamily(group.Thresholds.Slice(member * columns, columns));
            }

            group.Clear();
            keeper?.SaveIfDue(end - 1, total);
            batch.Advance(end);
        }

        private void Count(TrialBatch batch, int trial, int restored, TallyKeeper? keeper)
        {
            var tally = batch.Tally(trial);
            if (restored == 0)
            {
                tally.Reached.Clear();
            }

            int total = tally.Maxima.Length, each = (int)Math.Clamp(step / (job.Neurons + (long)model.Spikes), 16, total + 16);
            for (int first = restored; first < total; first += each)
            {
                int count = Math.Min(each, total - first);
                counter.Count(model, first, thresholds, tally.Reached, tally.Maxima.Slice(first, count));
                keeper?.SaveIfDue(trial, first + count);
                batch.Advance(trial + (double)(first + count) / total);
            }

            tally.CountFamily(thresholds);
        }
    }
}
