using Helix.Gpu.Messages;
using Helix.Gpu.Orchestration;
using Helix.Gpu.Planning;
using Helix.Gpu.Surrogates;

namespace Helix.Gpu.Backends.Reference;

/// <summary>The scalar reference as a back end: O(spikes × helices).</summary>
internal sealed class ReferenceBackend(TransformJob job) : IBackend
{
    public string Device => "reference";

    public TransformKernel Kernel { get; } = job.Kernel != TransformKernel.Fft
        ? TransformKernel.Direct
        : throw new HelixInputException(
            $"The reference has no fft kernel; leave {OptionName.Kernel} out, or use {OptionName.Device.SetTo("cpu", "\"cpu\"")}.");

    // Small pieces, because a stop request is only seen between them.
    public BatchShape Preferred => new(1, Math.Max(1, (1 << 24) / job.Columns));

    public long HostBytes(int sessions, int threadsEach) => sessions * 36L * job.Columns;

    public ISession OpenSession(int threads) => new Session(job);

    public ISurrogateCounter OpenCounter(int threads) => new ReferenceCounter(job.Neurons, job.Helices());

    public void Dispose()
    {
    }

    private sealed class Session(TransformJob job) : ISession
    {
        private readonly int[] helices = job.Helices();

        public void Transform(TrialBatch batch)
        {
            for (int trial = 0; trial < batch.Count; trial++)
            {
                var sum = Sum(job, helices, batch, trial);
                var row = batch.Row(trial);
                batch.SpikeCounts[trial] = sum.Spikes;
                for (int column = 0; column < helices.Length; column++)
                {
                    row[column] = sum[column];
                }
            }
        }

        public void Dispose()
        {
        }
    }

    public static ReferenceSum Sum(TransformJob job, int[] helices, TrialBatch batch, int trial)
    {
        var sum = new ReferenceSum(job.Neurons, job.Harmonic, helices, batch.Windows[trial].Start, batch.Windows[trial].Stop);
        for (int piece = 0; piece < batch.Pieces; piece++)
        {
            var spikes = batch.Spikes(trial, piece);
            if (!sum.Add(spikes.TimeSpan, spikes.PositionSpan))
            {
                throw batch.BadPosition(trial, spikes);
            }
        }

        return sum;
    }
}
