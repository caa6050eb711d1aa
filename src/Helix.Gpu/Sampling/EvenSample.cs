namespace Helix.Gpu.Sampling;

internal static class EvenSample
{
    /// <summary>At most this many, evenly spread from the first to the last.</summary>
    public static T[] Of<T>(IReadOnlyList<T> items, int most) =>
        [.. Enumerable.Range(0, Math.Min(most, items.Count)).Select(at => items[items.Count <= most ? at : (int)((long)at * (items.Count - 1) / (most - 1))])];
}
