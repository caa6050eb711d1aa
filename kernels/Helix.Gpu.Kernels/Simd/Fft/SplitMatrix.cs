using Helix.Gpu.Kernels.Memory;
using Helix.Gpu.Kernels.Numerics;
using Helix.Gpu.Kernels.Simd.Lanes;
using static Helix.Gpu.Kernels.Jit.Compile;

namespace Helix.Gpu.Kernels.Simd.Fft;

/// <summary>
/// The middle of a four-step FFT of one long row, seen as height × width. A strip is a register's worth of columns,
/// one in each lane; a band is a register's worth of rows. This twiddles and transposes between the two.
/// </summary>
internal sealed unsafe class SplitMatrix<TC, T> : IDisposable
    where TC : unmanaged, IComplexLanes<TC, T>
    where T : unmanaged
{
    private const int Group = FftDesign.Group;

    private readonly int paddedHeight;
    private readonly nint bandStride;
    private readonly bool exceedsCache;
    private readonly bool hasWholeTwiddles;
    private readonly int[] slots;

    // The twiddle of column 16·g + l is a number for g times a register for l: 1/16 of a full table.
    // A short transform has registers for all its columns, and needs no number.
    private readonly int tabulatedColumns;
    private readonly NativeBuffer byGroup;
    private readonly NativeBuffer byLane;

    /// <summary>Row r of the matrix is bin r + shift of the column FFTs, and column c counts as c + shift.</summary>
    [MethodImpl(Hot)]
    public SplitMatrix(FftDesign design, int shift)
    {
        Columns = new(design.Height);
        Rows = new(design.Width);
        paddedHeight = FftDesign.RoundUp(design.Height);
        bandStride = design.BandStride;
        exceedsCache = (long)design.Length * sizeof(ComplexValue<T>) > 1 << 20;
        int groups = FftDesign.RoundUp(design.Width) / Group;
        hasWholeTwiddles = design.HasWholeTwiddles;
        tabulatedColumns = hasWholeTwiddles ? groups * Group : Group;
        slots = new int[paddedHeight];
        byGroup = NativeBuffer.Of<ComplexValue<T>>((long)groups * paddedHeight);
        byLane = NativeBuffer.Of<ComplexValue<T>>((long)tabulatedColumns * paddedHeight);
        var roots = new RootsOfUnity(design.Length);
        for (int row = 0; row < paddedHeight; row++)
        {
            // Rows of padding are computed like others, from a valid slot, and never read.
            long bin = row + shift;
            slots[row] = Columns.Slots[bin % design.Height];
            for (int group = 0; group < groups; group++)
            {
                byGroup.As<ComplexValue<T>>()[(long)group * paddedHeight + row] = ComplexValue<T>.From(roots[bin * group * Group]);
            }

            for (int column = 0; column < tabulatedColumns; column++)
            {
                var target = byLane.As<TC>() + column / Lanes * paddedHeight + row;
                Lane<TC, T>.Set(target, column % Lanes, roots[bin * (column + shift)]);
            }
        }
    }

    public LaneFft<TC, T> Columns { get; }

    public LaneFft<TC, T> Rows { get; }

    public int Strips => (Rows.Length + Lanes - 1) / Lanes;

    public int Bands => (Columns.Length + Lanes - 1) / Lanes;

    private static int Lanes => TC.Count;

    [MethodImpl(Inline)]
    public TC* Band(void* matrix, int band) => (TC*)matrix + band * bandStride;

    /// <summary>Transforms a strip's columns and files them in the bands. The scratch after the strip is overwritten.</summary>
    [MethodImpl(Hot)]
    public void StripToBands(TC* values, int strip, TC* matrix, Strided soon = default)
    {
        Columns.Forward(values);
        var tile = values + paddedHeight;
        var target = matrix + strip * Lanes;
        var ofGroup = GroupTwiddles(strip);
        var ofLane = LaneTwiddles(strip);
        fixed (int* slot = slots)
        {
            for (nint row = 0, height = Columns.Length; row < height; target += bandStride)
            {
                if (hasWholeTwiddles)
                {
                    for (var pair = tile; pair < tile + Lanes; pair += 2, row += 2)
                    {
                        pair[0] = values[slot[row]] * ofLane[row];
                        pair[1] = values[slot[row + 1]] * ofLane[row + 1];
                    }
                }
                else
                {
                    for (nint lane = 0; lane < Lanes; lane++, row++)
                    {
                        Fetch(target + bandStride + lane, soon, row);
                        tile[lane] = values[slot[row]] * (ofLane[row] * TC.Broadcast(ofGroup + row));
                    }
                }

                Transpose(tile, target);
            }
        }
    }

    /// <summary>The transpose of <see cref="StripToBands"/>, which a convolution returns through.</summary>
    [MethodImpl(Hot)]
    public void BandsToStrip(TC* matrix, int strip, TC* values, Strided soon)
    {
        var tile = values + paddedHeight;
        var source = matrix + strip * Lanes;
        var ofGroup = GroupTwiddles(strip);
        var ofLane = LaneTwiddles(strip);
        fixed (int* slot = slots)
        {
            for (nint row = 0, height = Columns.Length; row < height; source += bandStride)
            {
                Transpose(source, tile);
                nint end = Math.Min(row + Lanes, height);
                if (hasWholeTwiddles)
                {
                    for (var value = tile; row < end; value++, row++)
                    {
                        values[slot[row]] = *value * ofLane[row];
                    }
                }
                else
                {
                    for (nint lane = 0; row < end; lane++, row++)
                    {
                        Fetch(source + 2 * bandStride + lane, soon, row);
                        values[slot[row]] = tile[lane] * (ofLane[row] * TC.Broadcast(ofGroup + row));
                    }
                }
            }
        }

        Columns.Backward(values);
    }

    /// <summary>Stores the first <paramref name="count"/> lanes, or all if there are fewer.</summary>
    [MethodImpl(Inline)]
    public static void StoreUpTo(TC value, ComplexValue<T>* target, nint count, void* spare)
    {
        value.Store(count >= Lanes ? target : (ComplexValue<T>*)spare);
        for (nint lane = 0; count < Lanes && lane < count; lane++)
        {
            target[lane] = ((ComplexValue<T>*)spare)[lane];
        }
    }

    public void Dispose()
    {
        Columns.Dispose();
        Rows.Dispose();
        byGroup.Dispose();
        byLane.Dispose();
    }

    /// <summary>Tiles lie a band apart, and the values of a strip a row apart, which the processor does not foresee.</summary>
    [MethodImpl(Inline)]
    private void Fetch(TC* tile, Strided soon, nint row)
    {
        if (exceedsCache)
        {
            Prefetch.Ends(tile, sizeof(TC));
            if (row < soon.Count)
            {
                Prefetch.Ends(soon.First + row * soon.Step, sizeof(TC));
            }
        }
    }

    [MethodImpl(Hot)]
    private static void Transpose(TC* source, TC* target)
    {
        TC.Transpose((T*)source, 2 * Lanes, (T*)target, 2 * Lanes);
        TC.Transpose((T*)source + Lanes, 2 * Lanes, (T*)target + Lanes, 2 * Lanes);
    }

    [MethodImpl(Inline)]
    private ComplexValue<T>* GroupTwiddles(int strip) => byGroup.As<ComplexValue<T>>() + (nint)(strip * Lanes / Group) * paddedHeight;

    [MethodImpl(Inline)]
    private TC* LaneTwiddles(int strip) => byLane.As<TC>() + strip % (tabulatedColumns / Lanes) * paddedHeight;
}
