using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using Helix.Gpu.Kernels.Numerics;
using static Helix.Gpu.Kernels.Jit.Compile;

namespace Helix.Gpu.Kernels.Simd.Lanes;

/// <summary>Complex lanes in two 512-bit registers.</summary>
[method: MethodImpl(Inline)]
internal readonly unsafe struct Complex512<T>(Vector512<T> real, Vector512<T> imaginary) : IComplexLanes<Complex512<T>, T>
    where T : unmanaged
{
    private readonly Vector512<T> re = real, im = imaginary;

    public static int Count => Vector512<T>.Count;

    public Complex512<T> Swapped
    {
        [MethodImpl(Inline)]
        get => new(im, re);
    }

    [MethodImpl(Inline)]
    public static Complex512<T> operator +(Complex512<T> a, Complex512<T> b) => new(a.re + b.re, a.im + b.im);

    [MethodImpl(Inline)]
    public static Complex512<T> operator -(Complex512<T> a, Complex512<T> b) => new(a.re - b.re, a.im - b.im);

    [MethodImpl(Inline)]
    public static Complex512<T> operator *(Complex512<T> a, Complex512<T> b) =>
        new(MultiplySubtract(a.im, b.im, a.re * b.re), MultiplyAdd(a.im, b.re, a.re * b.im));

    [MethodImpl(Inline)]
    public static Complex512<T> operator *(Complex512<T> a, T real) => new(a.re * real, a.im * real);

    [MethodImpl(Inline)]
    public static Complex512<T> Broadcast(ComplexValue<T>* value) => new(Vector512.Create(value->Re), Vector512.Create(value->Im));

    [MethodImpl(Inline)]
    public static Complex512<T> Load(ComplexValue<T>* values)
    {
        W512<T>.Unzip<T>(((W512<T>*)values)[0], ((W512<T>*)values)[1], out var even, out var odd);
        return new(Unsafe.BitCast<W512<T>, Vector512<T>>(even), Unsafe.BitCast<W512<T>, Vector512<T>>(odd));
    }

    [MethodImpl(Inline)]
    public static void Transpose(T* source, nint sourceStride, T* target, nint targetStride) =>
        W512<T>.Transpose(source, sourceStride, target, targetStride);

    [MethodImpl(Inline)]
    public static void Accumulate(ref Complex512<T> sum, T real, Complex512<T> b)
    {
        var factor = Vector512.Create(real);
        if (sizeof(T) == 4)
        {
            Unsafe.AsRef(in sum.re) = Vector512.MultiplyAddEstimate(b.re.AsSingle(), factor.AsSingle(), sum.re.AsSingle()).As<float, T>();
            Unsafe.AsRef(in sum.im) = Vector512.MultiplyAddEstimate(b.im.AsSingle(), factor.AsSingle(), sum.im.AsSingle()).As<float, T>();
        }
        else
        {
            sum = sum.Plus(real, b);
        }
    }

    [MethodImpl(Inline)]
    public void Store(ComplexValue<T>* values) => W512<T>.Zip<T>(
        Unsafe.BitCast<Vector512<T>, W512<T>>(re), Unsafe.BitCast<Vector512<T>, W512<T>>(im), out ((W512<T>*)values)[0], out ((W512<T>*)values)[1]);

    [MethodImpl(Inline)]
    public Complex512<T> PlusI(Complex512<T> b) => new(re - b.im, im + b.re);

    [MethodImpl(Inline)]
    public Complex512<T> PlusI(T real, Complex512<T> b)
    {
        var factor = Vector512.Create(real);
        return new(MultiplySubtract(b.im, factor, re), MultiplyAdd(b.re, factor, im));
    }

    [MethodImpl(Inline)]
    public Complex512<T> MinusI(Complex512<T> b) => new(re + b.im, im - b.re);

    [MethodImpl(Inline)]
    public Complex512<T> Plus(T real, Complex512<T> b)
    {
        var factor = Vector512.Create(real);
        return new(MultiplyAdd(b.re, factor, re), MultiplyAdd(b.im, factor, im));
    }

    [MethodImpl(Inline)]
    private static Vector512<T> MultiplyAdd(Vector512<T> a, Vector512<T> b, Vector512<T> c) => sizeof(T) == 4
        ? Vector512.MultiplyAddEstimate(a.AsSingle(), b.AsSingle(), c.AsSingle()).As<float, T>()
        : Vector512.MultiplyAddEstimate(a.AsDouble(), b.AsDouble(), c.AsDouble()).As<double, T>();

    [MethodImpl(Inline)]
    private static Vector512<T> MultiplySubtract(Vector512<T> a, Vector512<T> b, Vector512<T> c) => !Avx512F.IsSupported ? MultiplyAdd(-a, b, c)
        : sizeof(T) == 4 ? Avx512F.FusedMultiplyAddNegated(a.AsSingle(), b.AsSingle(), c.AsSingle()).As<float, T>()
        : Avx512F.FusedMultiplyAddNegated(a.AsDouble(), b.AsDouble(), c.AsDouble()).As<double, T>();
}
