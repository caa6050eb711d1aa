namespace Helix.Gpu.Distances;

/// <summary>The dot products of many rows, which pass through in chunks of columns.</summary>
/// <param name="Rows">Without padding.</param>
/// <param name="Columns">Complex numbers in a row.</param>
/// <param name="Read">Gives the chunk with so many columns from a first one. It stays until the next call.</param>
/// <param name="Take">Is given each block, and true if it replaces what came before, or false if it adds to it.</param>
/// <param name="Progress">Told the share done.</param>
/// <param name="Cancellation">Stops the work.</param>
internal sealed record GramJob(
    int Rows,
    int Columns,
    Func<int, int, FeatureChunk> Read,
    Action<GramBlock, bool> Take,
    Action<double>? Progress,
    CancellationToken Cancellation)
{
    public int ColumnsPerChunk => GramBlocks.ChunkFeatures(Rows) / 2;

    public int Chunks => (Columns + ColumnsPerChunk - 1) / ColumnsPerChunk;

    public FeatureChunk ReadChunk(int chunk)
    {
        int first = chunk * ColumnsPerChunk;
        return Read(first, Math.Min(ColumnsPerChunk, Columns - first));
    }
}
