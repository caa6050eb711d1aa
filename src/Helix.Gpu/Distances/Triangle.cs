using Helix.Gpu.Kernels.Memory;
using static Helix.Gpu.Kernels.Jit.Compile;

namespace Helix.Gpu.Distances;

/// <summary>A symmetric matrix, of which the entries on and above the diagonal are kept. They start undefined.</summary>
internal sealed unsafe class Triangle(int size) : IDisposable
{
    private readonly NativeBuffer values = new(Bytes(size));

    public int Size => size;

    public Span<float> All => new(values.As<float>(), checked((int)(values.Bytes / sizeof(float))));

    public float this[int row, int column]
    {
        [MethodImpl(Inline)]
        get => Start(Math.Min(row, column))[Math.Abs(column - row)];
    }

    public static long Bytes(int size) => sizeof(float) * (size * (size + 1L) / 2);

    /// <summary>A row, from the diagonal on.</summary>
    [MethodImpl(Inline)]
    public Span<float> From(int row) => new(Start(row), size - row);

    public void Dispose() => values.Dispose();

    [MethodImpl(Inline)]
    private float* Start(int row) => values.As<float>() + row * (2L * size - row + 1) / 2;
}
