using Helix.Gpu.Orchestration;

namespace Helix.Gpu.IO.Recordings.Sources;

/// <summary>Looks at a few of a recording's spike times, and searches among times that rise. For one thread.</summary>
internal sealed unsafe class SpikeProbe(SpikeTimes spikes)
{
    public const int MostSpikes = 32;

    /// <summary>Reading this many spikes costs no more than a further step of a search.</summary>
    public const int Granule = 256;

    private readonly SpikeReader read = spikes.OpenUnchecked();
    private readonly double[] times = new double[MostSpikes];
    private readonly int[] positions = new int[MostSpikes];

    /// <summary>Valid until the next call.</summary>
    public ReadOnlySpan<double> Times(long first, int count)
    {
        fixed (double* time = times)
        fixed (int* position = positions)
        {
            read(first, new SpikeSpan(time, position, count));
        }

        return times.AsSpan(0, count);
    }

    /// <summary>
    /// If the times in [first, end) rise, those before Low are earlier than this time, and those from High on are not.
    /// Whatever their order, a later time never gives an earlier answer.
    /// </summary>
    public (long Low, long High) Bracket(long first, long end, double time)
    {
        while (end - first > Granule)
        {
            long middle = first + (end - first) / 2;
            if (Times(middle, 1)[0] < time)
            {
                first = middle + 1;
            }
            else
            {
                end = middle;
            }
        }

        return (first, end);
    }
}
