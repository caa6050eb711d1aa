namespace Helix.Gpu.Analysis;

/// <summary>Several folds and components find the same sequence, or parts of it.</summary>
internal static class Duplicates
{
    public const int LeastMembers = 4;
    public const int LeastEvents = 2;

    private const int HalfDuration = SearchClock.BinsPerDuration / 2;

    /// <summary>The first of each kind, of those with enough members and events to be a sequence.</summary>
    public static List<Pattern> Remove(IEnumerable<Pattern> patterns)
    {
        var kept = new List<Pattern>();
        foreach (var pattern in patterns)
        {
            bool isSequence = pattern.Members.Length >= LeastMembers && pattern.Events.Length >= LeastEvents;
            if (isSequence && !kept.Exists(earlier => HasEventsOf(pattern, earlier) || IsMostly(pattern, earlier)))
            {
                kept.Add(pattern);
            }
        }

        return kept;
    }

    /// <summary>The very same events, at one offset: two fragments of a sequence too large for one pool.</summary>
    private static bool HasEventsOf(Pattern pattern, Pattern other)
    {
        const double Jitter = 2, LeastShare = 0.8;
        double offset = Median([.. pattern.Events.Select(bin => ToNearest(other.Events, bin))]);
        return Math.Abs(offset) <= HalfDuration && ShareNear(pattern.Events, -offset, other.Events, Jitter) > LeastShare;
    }

    /// <summary>Most of the neurons and most of the events. The same neurons in another order have other events, and are kept.</summary>
    private static bool IsMostly(Pattern pattern, Pattern other)
    {
        var otherLags = other.Members.ToDictionary(peak => peak.Row, peak => peak.Lag);
        var lagDifferences = new List<double>();
        foreach (var peak in pattern.Members)
        {
            if (otherLags.TryGetValue(peak.Row, out float lag))
            {
                lagDifferences.Add(peak.Lag - lag);
            }
        }

        if (2 * lagDifferences.Count <= Math.Min(pattern.Members.Length, other.Members.Length))
        {
            return false;
        }

        double shift = Median([.. lagDifferences]);
        return ShareNear(pattern.Events, shift, other.Events, HalfDuration) > 0.5
            || ShareNear(other.Events, -shift, pattern.Events, HalfDuration) > 0.5;
    }

    /// <summary>The share of some events that, once shifted, lie near one of the others.</summary>
    private static double ShareNear(int[] events, double shift, int[] others, double near) =>
        (double)events.Count(bin => Math.Abs(ToNearest(others, bin + shift)) <= near) / events.Length;

    /// <summary>How long after the nearest event a time is.</summary>
    private static double ToNearest(int[] events, double time)
    {
        int found = Array.BinarySearch(events, (int)Math.Ceiling(time));
        int next = found >= 0 ? found : ~found;
        double after = time - events[Math.Max(next - 1, 0)];
        double before = time - events[Math.Min(next, events.Length - 1)];
        return Math.Abs(after) <= Math.Abs(before) ? after : before;
    }

    private static double Median(double[] values) => MathNet.Numerics.Statistics.ArrayStatistics.MedianInplace(values);
}
