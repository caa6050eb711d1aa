using Helix.Gpu.Kernels.Simd.Lanes;

namespace Helix.Gpu.Kernels.Simd.Fft;

/// <summary>Large smooth N: one trial as a four-step FFT, columns first and then rows.</summary>
/// <remarks>Neurons and helices count from 1. The twiddles absorb that shift, so no row is rotated.</remarks>
internal sealed unsafe class SplitRows<TW, T>(FftDesign design) : RowTransform<T>
    where TW : unmanaged, IWidth<TW>
    where T : unmanaged
{
    private readonly SplitMatrix<TW, T> matrix = new(design, shift: 1);

    public override int Phases => 2;

    public override int Parts(int phase) => phase == 0 ? matrix.Strips : matrix.Bands;

    [MethodImpl(Hot)]
    public override void Run(int phase, int part, in RowBuffers<T> buffers, byte* scratch)
    {
        nint height = matrix.Columns.Length, width = matrix.Rows.Length, first = part * ComplexLanes<TW, T>.Count;
        if (phase == 0)
        {
            var strip = (ComplexLanes<TW, T>*)scratch;
            var source = buffers.Sums + first;
            for (nint row = 0; row < height; row++, source += width)
            {
                strip[row] = ComplexLanes<TW, T>.Load(source);
            }

            matrix.StripToBands(strip, part, (ComplexLanes<TW, T>*)buffers.Shared + 1);
            return;
        }

        var band = matrix.Band(buffers.Shared, part);
        band[0] = band[width];
        matrix.Rows.Forward(band);
        var target = buffers.Results + first;
        foreach (int slot in matrix.Rows.Slots)
        {
            SplitMatrix<TW, T>.StoreUpTo(band[slot], target, height - first, scratch);
            target += height;
        }
    }

    public override void Dispose() => matrix.Dispose();
}
