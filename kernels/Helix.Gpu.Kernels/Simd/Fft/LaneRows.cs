using Helix.Gpu.Kernels.Simd.Lanes;
using static Helix.Gpu.Kernels.Jit.Compile;

namespace Helix.Gpu.Kernels.Simd.Fft;

/// <summary>Small N: a register's worth of trials is turned into lanes, transformed together, and turned back.</summary>
internal sealed unsafe class LaneRows<TC, T>(FftDesign design) : RowTransform<T>
    where TC : unmanaged, IComplexLanes<TC, T>
    where T : unmanaged
{
    private readonly LaneDft<TC, T> dft = new(design);

    public override int RowsAtOnce => TC.Count;

    public int Points => design.Points;

    /// <summary>Transforms the N values at the start of the scratch, in place.</summary>
    [MethodImpl(Inline)]
    public void RunInLanes(byte* scratch) => dft.Run((TC*)scratch, (TC*)scratch + FftDesign.RoundUp(design.Points));

    [MethodImpl(Hot)]
    public override void Run(int phase, int part, in RowBuffers<T> buffers, byte* scratch)
    {
        // A transposed tile of interleaved rows is already real, imaginary, real, … registers.
        nint lanes = TC.Count, numbers = 2 * (nint)design.Points;
        nint sumStride = 2 * (nint)RowBuffers<T>.Stride(design.Points);
        T* values = (T*)scratch, sums = (T*)buffers.Sums, results = (T*)buffers.Results;
        var work = (TC*)scratch + FftDesign.RoundUp(design.Points);
        for (nint at = 0; at < numbers; at += lanes)
        {
            TC.Transpose(sums + at, sumStride, values + at * lanes, lanes);
        }

        RunInLanes(scratch);
        for (nint at = 0; at < numbers; at += lanes)
        {
            bool whole = buffers.Rows == lanes && at + lanes <= numbers;
            TC.Transpose(values + at * lanes, lanes, whole ? results + at : (T*)work, whole ? numbers : lanes);
            for (int row = 0; !whole && row < buffers.Rows; row++)
            {
                Unsafe.CopyBlock(results + row * numbers + at, (T*)work + row * lanes, (uint)(Math.Min(lanes, numbers - at) * sizeof(T)));
            }
        }
    }

    public override void Dispose() => dft.Dispose();
}
