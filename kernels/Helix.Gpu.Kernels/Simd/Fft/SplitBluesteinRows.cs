using Helix.Gpu.Kernels.Memory;
using Helix.Gpu.Kernels.Numerics;
using Helix.Gpu.Kernels.Simd.Lanes;
using static Helix.Gpu.Kernels.Jit.Compile;

namespace Helix.Gpu.Kernels.Simd.Fft;

/// <summary>
/// Any large N: Bluestein's convolution as two four-step FFTs back to back. It crosses memory three times:
/// chirp and columns; rows, filter and rows again; columns and chirp.
/// </summary>
internal sealed unsafe class SplitBluesteinRows<TC, T> : RowTransform<T>
    where TC : unmanaged, IComplexLanes<TC, T>
    where T : unmanaged
{
    private readonly int points;
    private readonly int chirpRows;
    private readonly SplitMatrix<TC, T> matrix;

    // Both are laid out in the order they are read.
    private readonly NativeBuffer chirp;
    private readonly NativeBuffer filter;

    public SplitBluesteinRows(FftDesign design)
    {
        points = design.Points;
        matrix = new(design, shift: 0);
        chirpRows = (points + design.Width - 1) / design.Width;
        var footprint = design.Footprint(sizeof(ComplexValue<T>));
        chirp = NativeBuffer.Of<ComplexValue<T>>((long)chirpRows * design.Width);
        filter = new(footprint.Shared);
        using var scratch = new NativeBuffer(footprint.Scratch);
        var halfRoots = new RootsOfUnity(2L * points);
        for (int strip = 0; strip < matrix.Strips; strip++)
        {
            Tabulate(halfRoots, strip, scratch.As<TC>());
            matrix.StripToBands(scratch.As<TC>(), strip, filter.As<TC>());
        }

        for (int band = 0; band < matrix.Bands; band++)
        {
            matrix.Rows.Forward(matrix.Band(filter.As<byte>(), band));
        }
    }

    public override int Phases => 3;

    private static int Lanes => TC.Count;

    public override int Parts(int phase) => phase == 1 ? matrix.Bands : matrix.Strips;

    [MethodImpl(Hot)]
    public override void Run(int phase, int part, in RowBuffers<T> buffers, byte* scratch)
    {
        if (phase == 1)
        {
            matrix.Rows.Convolve<LaneFilter>(matrix.Band(buffers.Shared, part), matrix.Band(filter.As<byte>(), part));
            return;
        }

        var strip = (TC*)scratch;
        var chirps = Chirps(part);
        nint height = matrix.Columns.Length, width = matrix.Rows.Length, count = points, row = 0;
        if (phase == 0)
        {
            var sums = buffers.Sums;
            for (nint at = part * Lanes; at < count; at += width, row++)
            {
                strip[row] = TC.Load(sums + at) * chirps[row];
            }

            for (; row < height; row++)
            {
                strip[row] = default;
            }

            matrix.StripToBands(strip, part, (TC*)buffers.Shared, new(sums + (part + 1) * Lanes, width * sizeof(ComplexValue<T>), chirpRows));
            return;
        }

        matrix.BandsToStrip((TC*)buffers.Shared, part, strip, new(buffers.Results + part * Lanes, width * sizeof(ComplexValue<T>), chirpRows));
        var results = buffers.Results;
        for (nint at = part * Lanes; at < count; at += width, row++)
        {
            SplitMatrix<TC, T>.StoreUpTo(strip[row].Swapped * chirps[row], results + at, count - at, strip + height);
        }
    }

    public override void Dispose()
    {
        matrix.Dispose();
        chirp.Dispose();
        filter.Dispose();
    }

    [MethodImpl(Inline)]
    private TC* Chirps(int strip) => chirp.As<TC>() + (nint)strip * chirpRows;

    /// <summary>Fills one strip of the chirp, and of the filter before its transform: k·y = (k² + y² − (k − y)²)/2.</summary>
    [MethodImpl(Hot)]
    private void Tabulate(RootsOfUnity halfRoots, int strip, TC* taps)
    {
        long height = matrix.Columns.Length, width = matrix.Rows.Length, length = height * width;
        double scale = 1.0 / length;
        for (long row = 0; row < height; row++)
        {
            for (int lane = 0; lane < Lanes; lane++)
            {
                long at = row * width + strip * Lanes + lane, lag = Math.Min(at, length - at);
                Lane<TC, T>.Set(taps + row, lane, lag < points ? Complex.Conjugate(halfRoots[lag * lag]) * scale : default);
                if (row < chirpRows)
                {
                    Lane<TC, T>.Set(Chirps(strip) + row, lane, at < points ? halfRoots[(at + 1) * (at + 1)] : default);
                }
            }
        }
    }
}
