using static Helix.Gpu.Kernels.Jit.Compile;

namespace Helix.Gpu.Kernels.Numerics;

/// <summary>
/// Conversions for the kernels' T, which is float or double. Generic maths would do the same, but checking its thirty
/// interfaces for every kernel type is a large share of a small job's run time.
/// </summary>
internal static class Real
{
    [MethodImpl(Inline)]
    public static T From<T>(double value)
        where T : unmanaged => typeof(T) == typeof(float) ? Unsafe.BitCast<float, T>((float)value) : Unsafe.BitCast<double, T>(value);

    [MethodImpl(Inline)]
    public static double ToDouble<T>(T value)
        where T : unmanaged => typeof(T) == typeof(float) ? Unsafe.BitCast<T, float>(value) : Unsafe.BitCast<T, double>(value);
}
