using static Helix.Gpu.Kernels.Jit.Compile;

namespace Helix.Gpu.Kernels.Numerics;

/// <summary>A complex number as rows store it: the real part, then the imaginary part.</summary>
internal readonly struct ComplexValue<T>(T re, T im)
    where T : unmanaged
{
    public readonly T Re = re;
    public readonly T Im = im;

    [MethodImpl(Inline)]
    public static ComplexValue<T> From(Complex value) => new(Real.From<T>(value.Real), Real.From<T>(value.Imaginary));

    [MethodImpl(Inline)]
    public Complex ToComplex() => new(Real.ToDouble(Re), Real.ToDouble(Im));
}
