using Helix.Gpu.Kernels.Spikes;

namespace Helix.Gpu.IO.Recordings.Sources;

/// <summary>How a recording's spikes are spread over time, by a sample that is the same for every shard.</summary>
internal sealed class SpikeSurvey
{
    private const int Bins = 32, LeastSamplesOfAStretch = 3, MostSamples = 2048;

    // Samples fall at these ever different places, so that stretches of one length are not all sampled at the same times.
    private const double GoldenRatio = 0.618_033_988_749_895;

    private readonly Window span;
    private readonly double[] spikesBefore = new double[Bins + 1];
    private double place;

    private SpikeSurvey(Window span) => this.span = span;

    /// <summary>About how many spikes' worth of reading the survey and a shard's searches take.</summary>
    public static double Cost(RawRecording recording, long[] stretches)
    {
        double read = SmallestRead(recording), cost = 0;
        for (int stretch = 0; stretch + 1 < stretches.Length; stretch++)
        {
            long length = stretches[stretch + 1] - stretches[stretch];
            int stepsOfASearch = 1 + BitOperations.Log2((ulong)(length / read));
            cost += Math.Min(length, read * (Samples(recording, length) + 2 * stepsOfASearch));
        }

        return cost;
    }

    /// <summary>Null if the sample has times that are out of order or not finite.</summary>
    public static SpikeSurvey? TryTake(Experiment experiment, long[] stretches, CancellationToken cancellation)
    {
        var survey = new SpikeSurvey(new(experiment.Trials.Starts.Min(), experiment.Trials.Stops.Max()));
        var probe = new SpikeProbe(experiment.Spikes);
        for (int stretch = 0; stretch + 1 < stretches.Length; stretch++)
        {
            cancellation.ThrowIfCancellationRequested();
            long length = stretches[stretch + 1] - stretches[stretch];
            if (length > 0 && !survey.TrySample(probe, stretches[stretch], length, Samples(experiment.Recording, length)))
            {
                return null;
            }
        }

        for (int bin = 0; bin < Bins; bin++)
        {
            survey.spikesBefore[bin + 1] += survey.spikesBefore[bin];
        }

        return survey;
    }

    /// <summary>An estimate.</summary>
    public long SpikesIn(Window window) => (long)Math.Max(0, SpikesBefore(window.Stop) - SpikesBefore(window.Start));

    private static long SmallestRead(RawRecording recording) => Math.Max(recording.SpikeBlock, SpikeProbe.Granule);

    // Where reading one spike decodes a whole block, few blocks are sampled.
    private static int Samples(RawRecording recording, long length)
    {
        double spacing = Math.Max((double)recording.SpikeCount / MostSamples, 32.0 * SmallestRead(recording));
        return (int)Math.Min(length, LeastSamplesOfAStretch + length / spacing);
    }

    private bool TrySample(SpikeProbe probe, long first, long length, int samples)
    {
        double latest = double.NegativeInfinity;
        long each = length / samples;
        int count = (int)Math.Min(each, SpikeProbe.MostSpikes);
        for (int sample = 0; sample < samples; sample++)
        {
            place = (place + GoldenRatio) % 1;
            foreach (double time in probe.Times(first + sample * each + (long)(place * (each - count)), count))
            {
                if (!double.IsFinite(time) || time < latest)
                {
                    return false;
                }

                latest = time;
            }

            if (BinsTo(latest) is >= 0 and < Bins and double bins)
            {
                spikesBefore[(int)bins + 1] += each;
            }
        }

        return true;
    }

    private double BinsTo(double time) => (time - span.Start) / span.Length * Bins;

    private double SpikesBefore(double time)
    {
        double bins = BinsTo(time);
        int bin = Math.Clamp((int)bins, 0, Bins - 1);
        return spikesBefore[bin] + (bins - bin) * (spikesBefore[bin + 1] - spikesBefore[bin]);
    }
}
