using Helix.Gpu.Kernels.Memory;
using Helix.Gpu.Kernels.Simd;

namespace Helix.Gpu.Analysis;

/// <summary>A complex matrix with a row for each neuron or window and a few columns, laid out for <see cref="ComponentKernels"/>.</summary>
internal sealed unsafe class TallMatrix(int rows, int columns, ComponentKernels kernels) : IDisposable
{
    private readonly NativeBuffer buffer = NativeBuffer.Zeroed(Bytes(rows, columns));

    public int Rows => rows;

    public int Columns => columns;

    public Complex this[int row, int column]
    {
        get => new(Row(row)[column], Row(row)[columns + column]);
        set
        {
            Row(row)[column] = (float)value.Real;
            Row(row)[columns + column] = (float)value.Imaginary;
        }
    }

    public static long Bytes(long rows, int columns) => rows * columns * 2 * sizeof(float);

    public float* Row(int row) => buffer.As<float>() + (nint)row * 2 * columns;

    public Span<float> Floats(int row, int count = 1) => new(Row(row), count * 2 * columns);

    public void Clear() => NativeMemory.Clear(Row(0), (nuint)Bytes(rows, columns));

    /// <summary>AᴴA</summary>
    public SmallMatrix Gram(AnalysisOptions options) => Products(columns, turn: null, options);

    /// <summary>Aᴴ·(X·|X|²) with X = A·turn: the way to turn in which Σ|X|⁴ rises fastest.</summary>
    public SmallMatrix SparsityGradient(SmallMatrix turn, AnalysisOptions options)
    {
        using var packed = Packed(turn);
        return Products(turn.Size, packed, options);
    }

    /// <summary>Replaces A by A·turn. Columns beyond the turn's become zero.</summary>
    public void Turn(SmallMatrix turn, AnalysisOptions options)
    {
        using var packed = Packed(turn);
        Chunks.For(rows, options, (first, end, _) =>
        {
            float* turned = stackalloc float[2 * columns];
            for (int row = first; row < end; row++)
            {
                kernels.Multiply(Row(row), turn.Size, packed.Row(0), columns, turned);
                new Span<float>(turned, 2 * columns).CopyTo(Floats(row));
            }
        });
    }

    public void Dispose() => buffer.Dispose();

    private SmallMatrix Products(int size, TallMatrix? turn, AnalysisOptions options)
    {
        int chunks = Chunks.CountOf(rows);
        using var sums = new TallMatrix(chunks * size, columns, kernels);
        Chunks.For(rows, chunks, options, (first, end, chunk) =>
        {
            float* cubed = stackalloc float[2 * columns];
            for (int row = first; row < end; row++)
            {
                if (turn is not null)
                {
                    kernels.Multiply(Row(row), size, turn.Row(0), columns, cubed);
                    kernels.Cube(cubed, columns);
                }

                kernels.AddOuter(Row(row), size, turn is null ? Row(row) : cubed, columns, sums.Row(chunk * size));
            }
        });
        var total = new SmallMatrix(size);
        for (int row = 0; row < sums.Rows; row++)
        {
            for (int column = 0; column < size; column++)
            {
                total[row % size, column] += sums[row, column];
            }
        }

        return total;
    }

    private TallMatrix Packed(SmallMatrix matrix)
    {
        var packed = new TallMatrix(matrix.Size, columns, kernels);
        for (int row = 0; row < matrix.Size; row++)
        {
            for (int column = 0; column < matrix.Size; column++)
            {
                packed[row, column] = matrix[row, column];
            }
        }

        return packed;
    }
}
