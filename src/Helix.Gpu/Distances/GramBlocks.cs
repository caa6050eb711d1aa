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

    /// <summary>The blocks on and above the diagonal, small enough for each of some devices to get its share. No sum depends on them.</summary>
    public static GramPlace[] Places(int rows, int devices = 1)
    {
        int padded = Padded(rows);
        int side = Side((padded + devices - 1) / devices);
        var places = new List<GramPlace>();
        for (int top = 0; top < padded; top += side)
        {
            for (int left = top; left < padded; left += side)
            {
                places.Add(new(top, left, Math.Min(side, padded - top), Math.Min(side, padded - left)));
            }
        }

        return [.. places];
    }

    /// <summary>Has the host's engine compute every block, for one chunk after another.</summary>
    public static void Compute(IGramEngine engine, GramJob job)
    {
        var places = Places(job.Rows);
        using var products = NativeBuffer.Of<float>(places.FirstOrDefault().Floats);
        for (int chunk = 0; chunk < job.Chunks; chunk++)
        {
            engine.Load(job.ReadChunk(chunk));
            for (int done = 0; done < places.Length; done++)
            {
                job.Cancellation.ThrowIfCancellationRequested();
                var block = new GramBlock(products.As<float>(), places[done]);
                engine.Fill(block);
                job.Take(block, chunk == 0);
                job.Progress?.Invoke((chunk + (done + 1.0) / places.Length) / job.Chunks);
            }
        }
    }

    private static int Side(int rows) => Math.Min(Padded(rows), GramBlock.Side);
}
