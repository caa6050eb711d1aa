namespace Helix.Gpu.Messages;

/// <summary>Pieces of messages.</summary>
internal static class Wording
{
    /// <summary>"a, b, c and 9 more", or "none".</summary>
    public static string List<T>(IEnumerable<T> items, int most = 40)
    {
        T[] all = [.. items];
        return all.Length == 0 ? "none" : string.Join(", ", all.Take(most)) + (all.Length > most ? $" and {all.Length - most:N0} more" : "");
    }

    public static string Count(long count, string noun) => $"{count:N0} {noun}{(count == 1 ? "" : "s")}";
}
