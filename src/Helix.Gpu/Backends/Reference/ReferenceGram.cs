using Helix.Gpu.Distances;

namespace Helix.Gpu.Backends.Reference;

/// <summary>Dot products as a float64 loop.</summary>
internal sealed unsafe class ReferenceGram : IGramEngine
{
    private FeatureChunk loaded;

    public string Device => "reference";

    public void Load(FeatureChunk chunk) => loaded = chunk;

    public void Fill(GramBlock block)
    {
        for (int row = 0; row < block.Height; row++)
        {
            for (int column = block.FirstColumn(row); column < block.Width; column++)
            {
                block[row][column] = (float)loaded.Dot(block.Top + row, block.Left + column);
            }
        }
    }

    public void Dispose()
    {
    }
}
