using Helix.Gpu.Kernels.Simd.Lanes;

namespace Helix.Gpu.Kernels.Simd.Fft;

/// <summary>Builds the plan that a design calls for.</summary>
internal static class FftRows<TW, T>
    where TW : unmanaged, IWidth<TW>
    where T : unmanaged
{
    public static RowTransform<T> Create(FftDesign design) => design switch
    {
        { IsSplit: false } => new LaneRows<TW, T>(design),
        { Method: FftMethod.MixedRadix } => new SplitRows<TW, T>(design),
        _ => new SplitBluesteinRows<TW, T>(design),
    };
}
