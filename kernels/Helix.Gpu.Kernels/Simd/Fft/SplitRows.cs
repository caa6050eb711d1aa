using Helix.Gpu.Kernels.Numerics;
using Helix.Gpu.Kernels.Simd.Lanes;
using static Helix.Gpu.Kernels.Jit.Compile;

namespace Helix.Gpu.Kernels.Simd.Fft;

/// <summary>Large smooth N: one trial as a four-step FFT, columns first and then rows.</summary>
/// <remarks>Neurons and helices count from 1. The twiddles absorb that shift, so no row is rotated.</remarks>
internal sealed unsafe class SplitRows<TC, T>(FftDesign design) : RowTransform<T>
    where TC : unmanaged, IComplexLanes<TC, T>
    where T : unmanaged
{
    private readonly SplitMatrix<TC, T> matrix = new(design, shift: 1);

    public override int Phases => 2;

    public override int Parts(int phase) => phase == 0 ? matrix.Strips : matrix.Bands;

    [MethodImpl(Hot)]
    public override void Run(int phase, int part, in RowBuffers<T> buffers, byte* scratch)
    {
        nint height = matrix.Columns.Length, width = matrix.Rows.Length, first = part * TC.Count;
        if (phase == 0)
        {
            var strip = (TC*)scratch;
            var source = buffers.Sums + first;
            for (nint row = 0; row < height; row++, source += width)
            {
                strip[row] = TC.Load(source);
            }

            matrix.StripToBands(strip, part, (TC*)buffers.Shared + 1, new(buffers.Sums + first + TC.Count, width * sizeof(ComplexValue<T>), height));
            return;
        }

        var band = matrix.Band(buffers.Shared, part);
        band[0] = band[width];
        matrix.Rows.Forward(band);
        var target = buffers.Results + first;
        int[] slots = matrix.Rows.Slots;
        bool isWhole = first + TC.Count <= height;
        for (int bin = 0; isWhole && bin < slots.Length; bin++, target += height)
        {
            band[slots[bin]].Store(target);
        }

        for (int bin = 0; !isWhole && bin < slots.Length; bin++, target += height)
        {
            SplitMatrix<TC, T>.StoreUpTo(band[slots[bin]], target, height - first, scratch);
        }
    }

    public override void Dispose() => matrix.Dispose();
}
