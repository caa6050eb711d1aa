namespace Helix.Gpu.Kernels.Device;

/// <summary>
/// One launch of <see cref="MixedFftKernel"/>. Rows are cut into blocks of Size lines of Stride values, and each column of a block
/// is transformed. A tile holds whole blocks if the stride is 1, and otherwise a run of one block's columns.
/// </summary>
internal struct MixedStage
{
    /// <summary>A list of radices is an integer with this many bits for each, the shortest stride lowest.</summary>
    public const int RadixBits = 3;

    /// <summary>Those of every stage.</summary>
    public long AllRadices;

    /// <summary>Those of this stage. There are <see cref="Levels"/> of them, and their product is <see cref="Size"/>.</summary>
    public int Radices;
    public int Levels;
    public int Size;
    public int Stride;

    /// <summary>Some of <see cref="FftSteps"/>.</summary>
    public int Steps;
    public int Neurons;
    public int Length;

    /// <summary>In all the rows.</summary>
    public int Blocks;
    public int BlocksPerTile;
    public int TilesPerBlock;

    /// <summary>The neighbouring columns in a tile. The last tile of a block may have fewer.</summary>
    public int Run;
}
