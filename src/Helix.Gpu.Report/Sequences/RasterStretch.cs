using Helix.Gpu.Analysis;
using Helix.Gpu.Kernels.Spikes;

namespace Helix.Gpu.Report.Sequences;

/// <summary>Chooses the time that a raster shows: long enough for several events, and short enough to see their slope.</summary>
internal static class RasterStretch
{
    private const int WantedEvents = 5;

    // In lengths of an event.
    private const double Shortest = 4, Usual = 12, Longest = 30;

    /// <param name="sequences">Strongest first.</param>
    /// <param name="clock">The stretch is on it.</param>
    /// <param name="affordable">The seconds that hold as many spikes as can be drawn.</param>
    public static Window Choose(IEnumerable<LearnedSequence> sequences, JoinedClock clock, double affordable)
    {
        var whole = clock.Whole;
        Window[][] events = [.. sequences.Where(sequence => sequence.Events.Length > 0).Select(sequence => EventsOf(sequence, clock))];
        if (events.Length == 0)
        {
            return new(whole.Start, Math.Min(whole.Stop, whole.Start + affordable));
        }

        double eventLength = events[0].Max(window => window.Length);
        double wanted = Math.Clamp(ShortestHolding(events[0]) + eventLength, Usual * eventLength, Longest * eventLength);
        double length = Math.Min(Math.Min(wanted, Math.Max(affordable, Shortest * eventLength)), whole.Length);
        double[][] middles = Array.ConvertAll(events, Middles);

        Window From(double start) => new(start, start + length);
        double Inside(double start) => Math.Max(whole.Start, Math.Min(start, whole.Stop - length));
        var candidates = middles.SelectMany(times => times).Select(middle => From(Inside(middle - eventLength)));
        return candidates.MaxBy(stretch => Worth(middles, stretch.Start + eventLength / 2, stretch.Stop - eventLength / 2));
    }

    private static Window[] EventsOf(LearnedSequence sequence, JoinedClock clock) =>
        Array.ConvertAll(sequence.Events, occurrence => clock.At(occurrence.Trial, occurrence.Window));

    private static double[] Middles(Window[] events) => [.. events.Select(window => window.Start + window.Length / 2).Order()];

    private static double ShortestHolding(Window[] events)
    {
        var lasts = events.Skip(Math.Min(WantedEvents, events.Length) - 1);
        return events.Zip(lasts, (first, last) => last.Stop - first.Start).Min();
    }

    /// <summary>A few events of each sequence are worth more than many of one, and the strongest counts double.</summary>
    private static double Worth(double[][] middles, double from, double to) =>
        middles.Select((times, rank) => (rank == 0 ? 2 : 1) * Math.Sqrt(Math.Max(0, Before(times, to) - Before(times, from)))).Sum();

    private static int Before(double[] times, double limit)
    {
        int found = Array.BinarySearch(times, limit);
        return found < 0 ? ~found : found;
    }
}
