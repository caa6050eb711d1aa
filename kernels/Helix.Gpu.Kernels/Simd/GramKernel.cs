using Helix.Gpu.Kernels.Memory;
using Helix.Gpu.Kernels.Simd.Lanes;
using static Helix.Gpu.Kernels.Jit.Compile;

namespace Helix.Gpu.Kernels.Simd;

/// <summary>Dot products between rows of numbers, as a register-blocked GEMM.</summary>
internal abstract unsafe class GramKernel<T>
    where T : unmanaged
{
    /// <summary>Transposes a tile's rows into panels: two registers' worth of rows side by side, in blocks of a tile's features.</summary>
    public abstract void Pack(T* rows, int features, T* panels);

    /// <summary>
    /// target[i, j] = row i · packed row j, for a tile of each. On the diagonal only j ≥ i is certain to be set.
    /// Packed rows from <paramref name="filled"/> on are zeros.
    /// </summary>
    public abstract void Multiply(T* rows, T* panels, int features, int filled, bool isDiagonal, T* target, nint stride);
}

internal static class GramKernel
{
    /// <summary>Rows and features are padded to a multiple of this. A tile's products and a block of its rows fit the second-level cache.</summary>
    public const int Tile = 192;
}

/// <summary>The pairs of registers are borrowed from the complex lanes, which the JIT keeps in registers; nothing here is complex.</summary>
internal sealed unsafe class GramKernel<TC, T> : GramKernel<T>
    where TC : unmanaged, IComplexLanes<TC, T>
    where T : unmanaged
{
    private const int Tile = GramKernel.Tile, Rows = 6;

    [MethodImpl(Hot)]
    public override void Pack(T* rows, int features, T* panels)
    {
        nint width = 2 * TC.Count;
        for (nint row = 0; row < Tile; row += TC.Count)
        {
            for (nint feature = 0; feature < features; feature += TC.Count)
            {
                T* panel = panels + (feature / Tile * Tile + (row & -width)) * Tile;
                TC.Transpose(rows + row * features + feature, features, panel + feature % Tile * width + row % width, width);
            }
        }
    }

    [MethodImpl(Hot)]
    public override void Multiply(T* rows, T* panels, int features, int filled, bool isDiagonal, T* target, nint stride)
    {
        for (int row = 0; filled < Tile && row < Tile; row++)
        {
            new Span<T>(target + row * stride + filled, Tile - filled).Clear();
        }

        for (nint block = 0, width = 2 * TC.Count; block < features; block += Tile)
        {
            for (nint column = 0; column < Math.Min(Tile, filled); column += width)
            {
                var panel = (TC*)(panels + (block + column) * Tile);
                for (nint row = 0, end = isDiagonal ? column + width : Tile; row < end; row += Rows)
                {
                    // Meanwhile the next panel, and a share of the next block's rows, are fetched from memory.
                    for (nint line = 0; line < Rows * width * sizeof(T); line += 64)
                    {
                        Prefetch.Line((byte*)(panel + Tile) + row * width * sizeof(T) + line);
                    }

                    for (nint line = 0; line < Rows; line++)
                    {
                        Prefetch.Line(rows + (row + line) * features + block + Tile + column);
                    }

                    MultiplySix(rows + row * features + block, features, panel, target + row * stride + column, stride, block > 0);
                }
            }
        }
    }

    /// <summary>Six rows by two registers of columns: twelve sums, the columns and a row fill fifteen registers.</summary>
    [MethodImpl(Hot)]
    private static void MultiplySix(T* top, nint features, TC* columns, T* target, nint stride, bool add)
    {
        TC a = default, b = default, c = default, d = default, e = default, f = default;
        T* bottom = top + 3 * features;
        nint twice = 2 * features;
        var end = columns + Tile;
        do
        {
            var column = *columns;
            TC.Accumulate(ref a, top[0], column);
            TC.Accumulate(ref b, top[features], column);
            TC.Accumulate(ref c, top[twice], column);
            TC.Accumulate(ref d, bottom[0], column);
            TC.Accumulate(ref e, bottom[features], column);
            TC.Accumulate(ref f, bottom[twice], column);
            top++;
            bottom++;
        }
        while (++columns < end);

        Store((TC*)target, a, add);
        Store((TC*)(target + stride), b, add);
        Store((TC*)(target + 2 * stride), c, add);
        Store((TC*)(target + 3 * stride), d, add);
        Store((TC*)(target + 4 * stride), e, add);
        Store((TC*)(target + 5 * stride), f, add);
    }

    [MethodImpl(Inline)]
    private static void Store(TC* target, TC sums, bool add)
    {
        if (add)
        {
            *target += sums;
        }
        else
        {
            *target = sums;
        }
    }
}
