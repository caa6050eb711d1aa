using Helix.Gpu.IO.Recordings;

namespace Helix.Gpu.IO.Formats.Nwb;

/// <summary>Counts, for each window, the units whose observation intervals do not cover it.</summary>
internal sealed class Observation(TrialSelection trials)
{
    // Gaps shorter than this are rounding, in seconds.
    private const double Slack = 1e-6;

    private readonly List<int> missed = [];
    private double[] previous = [];

    public long[] Unobserved { get; } = new long[trials.Count];

    /// <summary>One unit's starts and stops, in turn. Units mostly share them, so the last answer is kept.</summary>
    public void Add(double[] edges)
    {
        if (!edges.AsSpan().SequenceEqual(previous))
        {
            previous = edges;
            FindMissed(edges);
        }

        foreach (int trial in missed)
        {
            Unobserved[trial]++;
        }
    }

    private void FindMissed(double[] edges)
    {
        double[] starts = new double[edges.Length / 2], reach = new double[starts.Length];
        for (int interval = 0; interval < starts.Length; interval++)
        {
            starts[interval] = edges[2 * interval] - Slack;
            reach[interval] = edges[2 * interval + 1] + Slack;
        }

        // Merged in place into disjoint intervals.
        Array.Sort(starts, reach);
        int count = 0;
        for (int interval = 0; interval < starts.Length; interval++)
        {
            if (count > 0 && starts[interval] <= reach[count - 1])
            {
                reach[count - 1] = Math.Max(reach[count - 1], reach[interval]);
            }
            else
            {
                starts[count] = starts[interval];
                reach[count] = reach[interval];
                count++;
            }
        }

        missed.Clear();
        for (int trial = 0; trial < trials.Count; trial++)
        {
            int at = Array.BinarySearch(starts, 0, count, trials.Starts[trial]);
            at = at >= 0 ? at : ~at - 1;
            if (at < 0 || !(trials.Stops[trial] <= reach[at]))
            {
                missed.Add(trial);
            }
        }
    }
}
