using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using Helix.Gpu.Kernels.Numerics;
using static Helix.Gpu.Kernels.Jit.Compile;

namespace Helix.Gpu.Kernels.Simd.Lanes;

/// <summary>Complex lanes in two 128-bit registers.</summary>
[method: MethodImpl(Inline)]
internal readonly unsafe struct Complex128<T>(Vector128<T> real, Vector128<T> imaginary) : IComplexLanes<Complex128<T>, T>
    where T : unmanaged
{
    private readonly Vector128<T> re = real, im = imaginary;

    public static int Count => Vector128<T>.Count;

    public Complex128<T> Swapped
    {
        [MethodImpl(Inline)]
        get => new(im, re);
    }

    [MethodImpl(Inline)]
    public static Complex128<T> operator +(Complex128<T> a, Complex128<T> b) => new(a.re + b.re, a.im + b.im);

    [MethodImpl(Inline)]
    public static Complex128<T> operator -(Complex128<T> a, Complex128<T> b) => new(a.re - b.re, a.im - b.im);

    [MethodImpl(Inline)]
    public static Complex128<T> operator *(Complex128<T> a, Complex128<T> b) =>
        new(MultiplySubtract(a.im, b.im, a.re * b.re), MultiplyAdd(a.im, b.re, a.re * b.im));

    [MethodImpl(Inline)]
    public static Complex128<T> operator *(Complex128<T> a, T real) => new(a.re * real, a.im * real);

    [MethodImpl(Inline)]
    public static Complex128<T> Broadcast(ComplexValue<T>* value) => new(Vector128.Create(value->Re), Vector128.Create(value->Im));

    [MethodImpl(Inline)]
    public static Complex128<T> Load(ComplexValue<T>* values)
    {
        W128<T>.Unzip<T>(((W128<T>*)values)[0], ((W128<T>*)values)[1], out var even, out var odd);
        return new(Unsafe.BitCast<W128<T>, Vector128<T>>(even), Unsafe.BitCast<W128<T>, Vector128<T>>(odd));
    }

    [MethodImpl(Inline)]
    public static void Transpose(T* source, nint sourceStride, T* target, nint targetStride) =>
        W128<T>.Transpose(source, sourceStride, target, targetStride);

    [MethodImpl(Inline)]
    public static void Accumulate(ref Complex128<T> sum, T real, Complex128<T> b)
    {
        var factor = Vector128.Create(real);
        if (sizeof(T) == 4)
        {
            Unsafe.AsRef(in sum.re) = Vector128.MultiplyAddEstimate(b.re.AsSingle(), factor.AsSingle(), sum.re.AsSingle()).As<float, T>();
            Unsafe.AsRef(in sum.im) = Vector128.MultiplyAddEstimate(b.im.AsSingle(), factor.AsSingle(), sum.im.AsSingle()).As<float, T>();
        }
        else
        {
            sum = sum.Plus(real, b);
        }
    }

    [MethodImpl(Inline)]
    public void Store(ComplexValue<T>* values) => W128<T>.Zip<T>(
        Unsafe.BitCast<Vector128<T>, W128<T>>(re), Unsafe.BitCast<Vector128<T>, W128<T>>(im), out ((W128<T>*)values)[0], out ((W128<T>*)values)[1]);

    [MethodImpl(Inline)]
    public Complex128<T> PlusI(Complex128<T> b) => new(re - b.im, im + b.re);

    [MethodImpl(Inline)]
    public Complex128<T> PlusI(T real, Complex128<T> b)
    {
        var factor = Vector128.Create(real);
        return new(MultiplySubtract(b.im, factor, re), MultiplyAdd(b.re, factor, im));
    }

    [MethodImpl(Inline)]
    public Complex128<T> MinusI(Complex128<T> b) => new(re + b.im, im - b.re);

    [MethodImpl(Inline)]
    public Complex128<T> Plus(T real, Complex128<T> b)
    {
        var factor = Vector128.Create(real);
        return new(MultiplyAdd(b.re, factor, re), MultiplyAdd(b.im, factor, im));
    }

    [MethodImpl(Inline)]
    private static Vector128<T> MultiplyAdd(Vector128<T> a, Vector128<T> b, Vector128<T> c) => sizeof(T) == 4
        ? Vector128.MultiplyAddEstimate(a.AsSingle(), b.AsSingle(), c.AsSingle()).As<float, T>()
        : Vector128.MultiplyAddEstimate(a.AsDouble(), b.AsDouble(), c.AsDouble()).As<double, T>();

    [MethodImpl(Inline)]
    private static Vector128<T> MultiplySubtract(Vector128<T> a, Vector128<T> b, Vector128<T> c) => !Fma.IsSupported ? MultiplyAdd(-a, b, c)
        : sizeof(T) == 4 ? Fma.MultiplyAddNegated(a.AsSingle(), b.AsSingle(), c.AsSingle()).As<float, T>()
        : Fma.MultiplyAddNegated(a.AsDouble(), b.AsDouble(), c.AsDouble()).As<double, T>();
}
