using Helix.Gpu.Kernels.Simd.Lanes;

namespace Helix.Gpu.Kernels.Simd;

/// <summary>
/// Dot products between rows of floats, as a register-blocked GEMM. Rows are first packed into panels, a register's
/// worth of rows side by side, in blocks of <see cref="Tile"/> features.
/// </summary>
internal abstract unsafe class GramKernel
{
    /// <summary>Rows and features are padded to a multiple of this. Two tiles of panels fit the second-level cache.</summary>
    public const int Tile = 192;

    /// <summary>Packs <see cref="Tile"/> rows, each of <paramref name="features"/> numbers, into as many numbers.</summary>
    public abstract void Pack(float* rows, int features, float* panels);

    /// <summary>target[i, j] = left row i · right row j for two packed tiles. For a tile with itself, only j ≥ i is certain to be set.</summary>
    public abstract void Multiply(float* left, float* right, int features, float* target, nint stride);
}

internal sealed unsafe class GramKernel<TW> : GramKernel
    where TW : unmanaged, IWidth<TW>
{
    private static int Lanes => sizeof(TW) / sizeof(float);

    [MethodImpl(Hot)]
    public override void Pack(float* rows, int features, float* panels)
    {
        for (nint row = 0; row < Tile; row += Lanes)
        {
            for (nint feature = 0; feature < features; feature += Lanes)
            {
                TW.Transpose(rows + row * features + feature, features, panels + (feature / Tile * Tile + row) * Tile + feature % Tile * Lanes, Lanes);
            }
        }
    }

    [MethodImpl(Hot)]
    public override void Multiply(float* left, float* right, int features, float* target, nint stride)
    {
        for (nint block = 0; block < features * (nint)Tile; block += Tile * Tile)
        {
            for (nint column = 0; column < Tile; column += 3 * Lanes)
            {
                for (nint row = 0, end = left == right ? column + 3 * Lanes : Tile; row < end; row += 4)
                {
                    Multiply4By3(left + block + (row & -Lanes) * Tile + (row & (Lanes - 1)), (TW*)(right + block + column * Tile), target + row * stride + column, stride, block > 0);
                }
            }
        }
    }

    /// <summary>Four rows by three registers of columns: twelve sums, three columns and a row fill sixteen registers.</summary>
    [MethodImpl(Hot)]
    private static void Multiply4By3(float* rows, TW* columns, float* target, nint stride, bool add)
    {
        TW a0 = default, a1 = default, a2 = default, b0 = default, b1 = default, b2 = default;
        TW c0 = default, c1 = default, c2 = default, d0 = default, d1 = default, d2 = default;
        var end = columns + Tile;
        do
        {
            TW x = columns[0], y = columns[Tile], z = columns[2 * Tile], row = TW.Broadcast(rows[0]);
            a0 = TW.MultiplyAdd(row, x, a0);
            a1 = TW.MultiplyAdd(row, y, a1);
            a2 = TW.MultiplyAdd(row, z, a2);
            row = TW.Broadcast(rows[1]);
            b0 = TW.MultiplyAdd(row, x, b0);
            b1 = TW.MultiplyAdd(row, y, b1);
            b2 = TW.MultiplyAdd(row, z, b2);
            row = TW.Broadcast(rows[2]);
            c0 = TW.MultiplyAdd(row, x, c0);
            c1 = TW.MultiplyAdd(row, y, c1);
            c2 = TW.MultiplyAdd(row, z, c2);
            row = TW.Broadcast(rows[3]);
            d0 = TW.MultiplyAdd(row, x, d0);
            d1 = TW.MultiplyAdd(row, y, d1);
            d2 = TW.MultiplyAdd(row, z, d2);
            rows += sizeof(TW) / sizeof(float);
        }
        while (++columns < end);

        Store((TW*)target, a0, a1, a2, add);
        Store((TW*)(target + stride), b0, b1, b2, add);
        Store((TW*)(target + 2 * stride), c0, c1, c2, add);
        Store((TW*)(target + 3 * stride), d0, d1, d2, add);
    }

    [MethodImpl(Inline)]
    private static void Store(TW* target, TW first, TW second, TW third, bool add)
    {
        if (add)
        {
            target[0] += first;
            target[1] += second;
            target[2] += third;
        }
        else
        {
            target[0] = first;
            target[1] = second;
            target[2] = third;
        }
    }
}
