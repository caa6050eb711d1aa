using Helix.Gpu.Distances;
using Helix.Gpu.Kernels.Memory;
using Helix.Gpu.Kernels.Simd;
using Helix.Gpu.Threading;

namespace Helix.Gpu.Backends.Cpu;

/// <summary>Dot products on the SIMD kernels, a tile to a thread.</summary>
internal sealed unsafe class CpuGram(SimdKernels<float> kernels, ThreadTeam team) : IGramEngine
{
    private const int Tile = GramKernel.Tile;

    private readonly GramKernel<float> kernel = kernels.Gram();
    private NativeBuffer? panels;
    private FeatureChunk loaded;
    private FeatureChunk packed;

    public string Device => CpuBackend.Name(kernels);

    public void Load(FeatureChunk chunk)
    {
        loaded = chunk;
        packed = new(NativeBuffer.Reserve<float>(ref panels, (long)chunk.Rows * chunk.Features), chunk.Rows, chunk.Features);
        team.For(chunk.Rows / Tile, (tile, _) => kernel.Pack(chunk[tile * Tile], chunk.Features, packed[tile * Tile]));
    }

    public void Fill(GramBlock block) => team.For(block.Height / Tile * (block.Width / Tile), (tile, _) =>
    {
        int row = tile / (block.Width / Tile) * Tile, column = tile % (block.Width / Tile) * Tile;
        if (column >= block.FirstColumn(row))
        {
            int top = block.Top + row, left = block.Left + column;
            int filled = loaded.Filled - left;
            kernel.Multiply(loaded[top], packed[left], packed.Features, filled, isDiagonal: top == left, block[row] + column, block.Stride);
        }
    });

    public void Dispose() => panels?.Dispose();
}
