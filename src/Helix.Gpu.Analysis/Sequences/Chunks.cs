namespace Helix.Gpu.Analysis;

/// <summary>Cuts a loop into runs that follow from its length alone, so that sums over them are the same on any threads.</summary>
internal static class Chunks
{
    public const int Most = 64;

    private const int LeastItems = 1024;

    public static int CountOf(int items) => Math.Clamp(items / LeastItems, 1, Most);

    /// <summary>Calls body(first, end, chunk) for each run.</summary>
    public static void For(int items, AnalysisOptions options, Action<int, int, int> body) => For(items, CountOf(items), options, body);

    public static void For(int items, int chunks, AnalysisOptions options, Action<int, int, int> body)
    {
        int Edge(int chunk) => (int)((long)items * chunk / chunks);
        options.For(chunks, chunk => body(Edge(chunk), Edge(chunk + 1), chunk));
    }
}
