using Helix.Gpu.Planning;
using Helix.Gpu.Sampling;

namespace Helix.Gpu.Orchestration;

/// <summary>Reads a few of a trial's spikes, however many it has.</summary>
internal static unsafe class SpikeSample
{
    /// <summary>Each spike inside the window is kept with one chance, which leaves about this many of them at most.</summary>
    public static (SpikePattern Spikes, double Share) Of(TransformJob job, ISpikeSource source, int trial, long spikes, int most)
    {
        using var reader = source.OpenReader();
        using var batch = new TrialBatch(job with { Chosen = [1], Surrogates = null }, new(1, 1 << 16));
        batch.Load(source, reader, trial, 1, null, default);
        var window = batch.Windows[0];
        double share = Math.Min(1, (double)most / spikes);
        var random = new SeededRandom(0, trial);
        var times = new List<double>();
        var positions = new List<int>();
        for (int piece = 0; piece < batch.Pieces; piece++)
        {
            var read = batch.Spikes(0, piece);
            for (int spike = 0; spike < read.Count; spike++)
            {
                if (window.Contains(read.TimeSpan[spike]) && random.NextDouble() < share)
                {
                    times.Add(read.TimeSpan[spike]);
                    positions.Add(read.PositionSpan[spike]);
                }
            }
        }

        return (new(job.Neurons, window.Start, window.Stop, times.ToArray(), positions.ToArray()), share);
    }
}
