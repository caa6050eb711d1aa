namespace Helix.Gpu.Sampling;

internal static class EvenSample
{
    /// <summary>At most this many, evenly spread from the first to the last.</summary>
    public static T[] Of<T>(IReadOnlyList<T> items, int most) =>
        items.Count <= most
            ? [.. items]
            : [.. Enumerable.Range(0, most).Select(at => items[(int)((long)at * (items.Count - 1) / (most - 1))])];
}
