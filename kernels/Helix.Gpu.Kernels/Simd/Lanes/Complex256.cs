using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using Helix.Gpu.Kernels.Numerics;
using static Helix.Gpu.Kernels.Jit.Compile;

namespace Helix.Gpu.Kernels.Simd.Lanes;

/// <summary>Complex lanes in two 256-bit registers.</summary>
[method: MethodImpl(Inline)]
internal readonly unsafe struct Complex256<T>(Vector256<T> real, Vector256<T> imaginary) : IComplexLanes<Complex256<T>, T>
    where T : unmanaged
{
    private readonly Vector256<T> re = real, im = imaginary;

    public static int Count => Vector256<T>.Count;

    public Complex256<T> Swapped
    {
        [MethodImpl(Inline)]
        get => new(im, re);
    }

    [MethodImpl(Inline)]
    public static Complex256<T> operator +(Complex256<T> a, Complex256<T> b) => new(a.re + b.re, a.im + b.im);

    [MethodImpl(Inline)]
    public static Complex256<T> operator -(Complex256<T> a, Complex256<T> b) => new(a.re - b.re, a.im - b.im);

    [MethodImpl(Inline)]
    public static Complex256<T> operator *(Complex256<T> a, Complex256<T> b)
    {
        // With both products made first, each fused step overwrites its addend, and the JIT copies no register.
        Vector256<T> real = a.re * b.re, imaginary = a.re * b.im;
        real = MultiplySubtract(a.im, b.im, real);
        imaginary = MultiplyAdd(a.im, b.re, imaginary);
        return new(real, imaginary);
    }

    [MethodImpl(Inline)]
    public static Complex256<T> operator *(Complex256<T> a, T real) => new(a.re * real, a.im * real);

    [MethodImpl(Inline)]
    public static Complex256<T> Broadcast(ComplexValue<T>* value) => new(Vector256.Create(value->Re), Vector256.Create(value->Im));

    [MethodImpl(Inline)]
    public static Complex256<T> Load(ComplexValue<T>* values)
    {
        W256<T>.Unzip<T>(((W256<T>*)values)[0], ((W256<T>*)values)[1], out var even, out var odd);
        return new(Unsafe.BitCast<W256<T>, Vector256<T>>(even), Unsafe.BitCast<W256<T>, Vector256<T>>(odd));
    }

    [MethodImpl(Inline)]
    public static void Transpose(T* source, nint sourceStride, T* target, nint targetStride) =>
        W256<T>.Transpose(source, sourceStride, target, targetStride);

    [MethodImpl(Inline)]
    public static void Accumulate(ref Complex256<T> sum, T real, Complex256<T> b)
    {
        var factor = Vector256.Create(real);
        if (sizeof(T) == 4)
        {
            Unsafe.AsRef(in sum.re) = Vector256.MultiplyAddEstimate(b.re.AsSingle(), factor.AsSingle(), sum.re.AsSingle()).As<float, T>();
            Unsafe.AsRef(in sum.im) = Vector256.MultiplyAddEstimate(b.im.AsSingle(), factor.AsSingle(), sum.im.AsSingle()).As<float, T>();
        }
        else
        {
            sum = sum.Plus(real, b);
        }
    }

    [MethodImpl(Inline)]
    public void Store(ComplexValue<T>* values) => W256<T>.Zip<T>(
        Unsafe.BitCast<Vector256<T>, W256<T>>(re), Unsafe.BitCast<Vector256<T>, W256<T>>(im), out ((W256<T>*)values)[0], out ((W256<T>*)values)[1]);

    [MethodImpl(Inline)]
    public Complex256<T> PlusI(Complex256<T> b) => new(re - b.im, im + b.re);

    [MethodImpl(Inline)]
    public Complex256<T> PlusI(T real, Complex256<T> b)
    {
        var factor = Vector256.Create(real);
        return new(MultiplySubtract(b.im, factor, re), MultiplyAdd(b.re, factor, im));
    }

    [MethodImpl(Inline)]
    public Complex256<T> MinusI(Complex256<T> b) => new(re + b.im, im - b.re);

    [MethodImpl(Inline)]
    public Complex256<T> Plus(T real, Complex256<T> b)
    {
        var factor = Vector256.Create(real);
        return new(MultiplyAdd(b.re, factor, re), MultiplyAdd(b.im, factor, im));
    }

    [MethodImpl(Inline)]
    private static Vector256<T> MultiplyAdd(Vector256<T> a, Vector256<T> b, Vector256<T> c) => sizeof(T) == 4
        ? Vector256.MultiplyAddEstimate(a.AsSingle(), b.AsSingle(), c.AsSingle()).As<float, T>()
        : Vector256.MultiplyAddEstimate(a.AsDouble(), b.AsDouble(), c.AsDouble()).As<double, T>();

    [MethodImpl(Inline)]
    private static Vector256<T> MultiplySubtract(Vector256<T> a, Vector256<T> b, Vector256<T> c) => !Fma.IsSupported ? MultiplyAdd(-a, b, c)
        : sizeof(T) == 4 ? Fma.MultiplyAddNegated(a.AsSingle(), b.AsSingle(), c.AsSingle()).As<float, T>()
        : Fma.MultiplyAddNegated(a.AsDouble(), b.AsDouble(), c.AsDouble()).As<double, T>();
}
