using Helix.Gpu.Kernels.Simd;

namespace Helix.Gpu.Distances;

/// <summary>Dot products between rows on the host, from which distances follow.</summary>
internal unsafe interface IGramEngine : IDisposable
{
    string Device { get; }

    /// <summary>Takes some features of all rows. They stay where they are until the next call.</summary>
    void Load(FeatureChunk chunk);

    /// <summary>Sets the block's entries on and above the diagonal to the dot products over the loaded features.</summary>
    void Fill(GramBlock block);
}

/// <summary>Rows of floats. Both counts are multiples of <see cref="GramKernel.Tile"/>, padded with zeros.</summary>
internal readonly unsafe struct FeatureChunk(float* first, int rows, int features, int filled = int.MaxValue)
{
    /// <summary>Rows from this one on are padding.</summary>
    public int Filled => Math.Min(filled, rows);

    public int Rows => rows;

    public int Features => features;

    public float* this[int row] => first + (long)row * features;

    /// <summary>In float64.</summary>
    public double Dot(int a, int b)
    {
        double sum = 0;
        for (int feature = 0; feature < features; feature++)
        {
            sum += (double)this[a][feature] * this[b][feature];
        }

        return sum;
    }
}

/// <summary>Part of the matrix of dot products, on or above its diagonal. All four numbers are multiples of the tile.</summary>
internal readonly record struct GramPlace(int Top, int Left, int Height, int Width)
{
    /// <summary>Not a multiple of a large power of two, which would crowd cache sets.</summary>
    public int Stride => Width + 16;

    public int Floats => Height * Stride;
}

/// <summary>The entries at a place.</summary>
internal readonly unsafe struct GramBlock(float* values, GramPlace place)
{
    /// <summary>The largest side: about 7 GFLOP for a chunk, well inside a display's watchdog.</summary>
    public const int Side = 8 * GramKernel.Tile;

    public GramPlace Place => place;

    public int Top => place.Top;

    public int Left => place.Left;

    public int Height => place.Height;

    public int Width => place.Width;

    public int Stride => place.Stride;

    public float* this[int row] => values + (long)row * Stride;

    /// <summary>The first column of a row that is on or above the diagonal.</summary>
    public int FirstColumn(int row) => Top == Left ? row : 0;
}
