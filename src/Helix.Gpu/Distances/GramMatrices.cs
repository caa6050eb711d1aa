using Helix.Gpu.Fingerprints;
using Helix.Gpu.Kernels.Memory;
using Helix.Gpu.Kernels.Simd;
using Helix.Gpu.Threading;

namespace Helix.Gpu.Distances;

/// <summary>Computes Re(X·Xᴴ) for one X after another, on a back end that is opened once.</summary>
/// <param name="engine">Is disposed with this.</param>
/// <param name="team">Threads for the host's share.</param>
/// <param name="cancellation">Stops the work.</param>
internal sealed unsafe class GramMatrices(SupervisedGram engine, ThreadTeam team, CancellationToken cancellation) : IDisposable
{
    private NativeBuffer? chunks;

    public void Fill(NeuronRows rows, Triangle target)
    {
        void Take(GramBlock block, bool isFirst) =>
            team.For(Math.Min(block.Height, rows.Count - block.Top), (row, _) => Add(block, row, isFirst, target));
        engine.Compute(new(rows.Count, rows.Neurons, (first, columns) => Read(rows, first, columns), Take, null, cancellation));
    }

    public void Dispose()
    {
        engine.Dispose();
        chunks?.Dispose();
    }

    private static void Add(GramBlock block, int row, bool isFirst, Triangle target)
    {
        int from = block.FirstColumn(row);
        int count = Math.Min(block.Width, target.Size - block.Left) - from;
        var entries = target.From(block.Top + row).Slice(block.Left + from - block.Top - row, count);
        var products = new Span<float>(block[row] + from, count);
        if (isFirst)
        {
            products.CopyTo(entries);
        }
        else
        {
            VectorMath.AddScaled(entries, 1f, products);
        }
    }

    private FeatureChunk Read(NeuronRows rows, int first, int columns)
    {
        int padded = GramBlocks.Padded(rows.Count);
        int features = GramBlocks.Padded(2 * columns);
        var chunk = new FeatureChunk(NativeBuffer.Reserve<float>(ref chunks, (long)padded * features), padded, features, rows.Count);
        team.For(padded, (row, _) =>
        {
            int read = row < rows.Count ? columns : 0;
            new Span<float>(chunk[row] + 2 * read, features - 2 * read).Clear();
            if (read > 0)
            {
                rows.Read(row, first, new(chunk[row], columns));
            }
        });
        return chunk;
    }
}
