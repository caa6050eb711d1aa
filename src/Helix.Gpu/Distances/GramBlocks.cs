using Helix.Gpu.Kernels.Memory;
using Helix.Gpu.Kernels.Simd;

namespace Helix.Gpu.Distances;

/// <summary>How the dot products of many rows are cut into chunks of features and blocks of rows for a back end.</summary>
internal static unsafe class GramBlocks
{
    private const int Tile = GramKernel.Tile;

    public static int Padded(int count) => (count + Tile - 1) / Tile * Tile;

    // From the number of rows alone: the chunks set the order of the additions, which no budget may change.
    public static int ChunkFeatures(int rows) => Math.Clamp((1 << 24) / Math.Max(rows, 1) / Tile, 1, 8) * Tile;

    /// <summary>A chunk and a block, each on the host and in the back end.</summary>
    public static long WorkingBytes(int rows)
    {
        long chunks = 8L * Padded(rows) * ChunkFeatures(rows);
        return chunks + 8L * Side(rows) * Side(rows);
    }

    /// <summary>Has the engine compute every block on and above the diagonal, for one chunk of complex columns after another.</summary>
    /// <param name="engine">The back end.</param>
    /// <param name="rows">Without padding.</param>
    /// <param name="columns">Complex numbers in a row.</param>
    /// <param name="read">Gives the chunk with so many columns from a first one.</param>
    /// <param name="take">Is given each block, and whether it is of the first chunk.</param>
    /// <param name="progress">Told the share done.</param>
    /// <param name="cancellation">Stops the work.</param>
    public static void Compute(
        IGramEngine engine,
        int rows,
        int columns,
        Func<int, int, FeatureChunk> read,
        Action<GramBlock, bool> take,
        Action<double>? progress,
        CancellationToken cancellation)
    {
        int padded = Padded(rows);
        int side = Side(rows);
        int step = ChunkFeatures(rows) / 2;
        using var products = NativeBuffer.Of<float>((long)side * (side + 16));
        for (int first = 0; first < columns; first += step)
        {
            int width = Math.Min(step, columns - first);
            engine.Load(read(first, width));
            for (int top = 0; top < padded; top += side)
            {
                for (int left = top; left < padded; left += side)
                {
                    cancellation.ThrowIfCancellationRequested();
                    var block = new GramBlock(products.As<float>(), top, left, Math.Min(side, padded - top), Math.Min(side, padded - left));
                    engine.Fill(block);
                    take(block, first == 0);
                }

                double rest = 1 - Math.Min(1, (double)(top + side) / padded);
                progress?.Invoke((first + width * (1 - rest * rest)) / columns);
            }
        }
    }

    private static int Side(int rows) => Math.Min(Padded(rows), GramBlock.Side);
}
