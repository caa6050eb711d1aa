using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using static Helix.Gpu.Kernels.Jit.Compile;

namespace Helix.Gpu.Kernels.Simd.Lanes;

/// <summary>512 bits: AVX-512. Elsewhere .NET emulates it, slowly, so every width can be tested anywhere.</summary>
internal readonly unsafe struct W512<TLane>(Vector512<float> value) : IWidth<W512<TLane>>
{
    private readonly Vector512<float> bits = value;

    [MethodImpl(Inline)]
    public static W512<TLane> operator +(W512<TLane> a, W512<TLane> b) =>
        Unsafe.BitCast<Vector512<TLane>, W512<TLane>>(a.bits.As<float, TLane>() + b.bits.As<float, TLane>());

    [MethodImpl(Inline)]
    public static W512<TLane> operator -(W512<TLane> a, W512<TLane> b) =>
        Unsafe.BitCast<Vector512<TLane>, W512<TLane>>(a.bits.As<float, TLane>() - b.bits.As<float, TLane>());

    [MethodImpl(Inline)]
    public static W512<TLane> operator *(W512<TLane> a, W512<TLane> b) =>
        Unsafe.BitCast<Vector512<TLane>, W512<TLane>>(a.bits.As<float, TLane>() * b.bits.As<float, TLane>());

    [MethodImpl(Inline)]
    public static W512<TLane> Broadcast<T>(T value) => Unsafe.BitCast<Vector512<T>, W512<TLane>>(Vector512.Create(value));

    [MethodImpl(Inline)]
    public static W512<TLane> Add<T>(W512<TLane> a, W512<TLane> b) =>
        Unsafe.BitCast<Vector512<T>, W512<TLane>>(a.bits.As<float, T>() + b.bits.As<float, T>());

    [MethodImpl(Inline)]
    public static W512<TLane> Subtract<T>(W512<TLane> a, W512<TLane> b) =>
        Unsafe.BitCast<Vector512<T>, W512<TLane>>(a.bits.As<float, T>() - b.bits.As<float, T>());

    [MethodImpl(Inline)]
    public static W512<TLane> Multiply<T>(W512<TLane> a, W512<TLane> b) =>
        Unsafe.BitCast<Vector512<T>, W512<TLane>>(a.bits.As<float, T>() * b.bits.As<float, T>());

    [MethodImpl(Inline)]
    public static W512<TLane> Divide<T>(W512<TLane> a, W512<TLane> b) =>
        Unsafe.BitCast<Vector512<T>, W512<TLane>>(a.bits.As<float, T>() / b.bits.As<float, T>());

    [MethodImpl(Inline)]
    public static W512<TLane> MultiplyAdd(W512<TLane> a, W512<TLane> b, W512<TLane> c) => typeof(TLane) == typeof(float)
        ? Unsafe.BitCast<Vector512<float>, W512<TLane>>(Vector512.MultiplyAddEstimate(a.bits, b.bits, c.bits))
        : Unsafe.BitCast<Vector512<double>, W512<TLane>>(Vector512.MultiplyAddEstimate(a.bits.AsDouble(), b.bits.AsDouble(), c.bits.AsDouble()));

    [MethodImpl(Inline)]
    public static W512<TLane> MultiplySubtract(W512<TLane> a, W512<TLane> b, W512<TLane> c) => typeof(TLane) == typeof(float)
        ? Unsafe.BitCast<Vector512<float>, W512<TLane>>(Vector512.MultiplyAddEstimate(-a.bits, b.bits, c.bits))
        : Unsafe.BitCast<Vector512<double>, W512<TLane>>(Vector512.MultiplyAddEstimate(-a.bits.AsDouble(), b.bits.AsDouble(), c.bits.AsDouble()));

    [MethodImpl(Inline)]
    public static W512<TLane> FusedMultiplyAdd(W512<TLane> a, W512<TLane> b, W512<TLane> c) =>
        Unsafe.BitCast<Vector512<double>, W512<TLane>>(Vector512.FusedMultiplyAdd(a.bits.AsDouble(), b.bits.AsDouble(), c.bits.AsDouble()));

    [MethodImpl(Inline)]
    public static W512<TLane> MultiplyAddDoubles(W512<TLane> a, W512<TLane> b, W512<TLane> c) =>
        Unsafe.BitCast<Vector512<double>, W512<TLane>>(Vector512.MultiplyAddEstimate(a.bits.AsDouble(), b.bits.AsDouble(), c.bits.AsDouble()));

    [MethodImpl(Inline)]
    public static W512<TLane> RoundDoubles(W512<TLane> a) =>
        Unsafe.BitCast<Vector512<double>, W512<TLane>>(Vector512.Round(a.bits.AsDouble()));

    [MethodImpl(Inline)]
    public static W512<TLane> FloorDoubles(W512<TLane> a) =>
        Unsafe.BitCast<Vector512<double>, W512<TLane>>(Vector512.Floor(a.bits.AsDouble()));

    [MethodImpl(Inline)]
    public static W512<TLane> TruncateDoubles(W512<TLane> a) =>
        Unsafe.BitCast<Vector512<double>, W512<TLane>>(Vector512.Truncate(a.bits.AsDouble()));

    [MethodImpl(Inline)]
    public static W512<TLane> Max<T>(W512<TLane> a, W512<TLane> b) =>
        Unsafe.BitCast<Vector512<T>, W512<TLane>>(Vector512.MaxNative(a.bits.As<float, T>(), b.bits.As<float, T>()));

    [MethodImpl(Inline)]
    public static bool AllBelow<T>(W512<TLane> a, W512<TLane> limit) =>
        Vector512.LessThanAll(a.bits.As<float, T>(), limit.bits.As<float, T>());

    [MethodImpl(Inline)]
    public static W512<TLane> AtLeast(W512<TLane> a, W512<TLane> b) =>
        Unsafe.BitCast<Vector512<float>, W512<TLane>>(Vector512.GreaterThanOrEqual(a.bits, b.bits));

    [MethodImpl(Inline)]
    public static int CountAtLeast(W512<TLane> a, W512<TLane> b) =>
        BitOperations.PopCount(Vector512.GreaterThanOrEqual(a.bits, b.bits).ExtractMostSignificantBits());

    [MethodImpl(Inline)]
    public static W512<TLane> XorShifted(W512<TLane> a, int shift) =>
        Unsafe.BitCast<Vector512<int>, W512<TLane>>(a.bits.AsInt32() ^ (a.bits.AsInt32() >>> shift));

    [MethodImpl(Inline)]
    public static W512<TLane> And(W512<TLane> a, W512<TLane> b) => Unsafe.BitCast<Vector512<float>, W512<TLane>>(a.bits & b.bits);

    [MethodImpl(Inline)]
    public static W512<TLane> Xor(W512<TLane> a, W512<TLane> b) => Unsafe.BitCast<Vector512<float>, W512<TLane>>(a.bits ^ b.bits);

    [MethodImpl(Inline)]
    public static W512<TLane> FromIntegers(W512<TLane> a) => typeof(TLane) == typeof(float)
        ? Unsafe.BitCast<Vector512<float>, W512<TLane>>(Vector512.ConvertToSingle(a.bits.AsInt32()))
        : Unsafe.BitCast<Vector512<double>, W512<TLane>>(Vector512.ConvertToDouble(a.bits.AsInt64()));

    [MethodImpl(Inline)]
    public static void Zip<T>(W512<TLane> a, W512<TLane> b, out W512<TLane> low, out W512<TLane> high)
    {
        if (Unsafe.SizeOf<T>() == 4)
        {
            low = Pick(a, b, Vector512.Create(0, 16, 1, 17, 2, 18, 3, 19, 4, 20, 5, 21, 6, 22, 7, 23));
            high = Pick(a, b, Vector512.Create(8, 24, 9, 25, 10, 26, 11, 27, 12, 28, 13, 29, 14, 30, 15, 31));
        }
        else
        {
            low = Pick(a, b, Vector512.Create(0, 1, 16, 17, 2, 3, 18, 19, 4, 5, 20, 21, 6, 7, 22, 23));
            high = Pick(a, b, Vector512.Create(8, 9, 24, 25, 10, 11, 26, 27, 12, 13, 28, 29, 14, 15, 30, 31));
        }
    }

    [MethodImpl(Inline)]
    public static void Unzip<T>(W512<TLane> low, W512<TLane> high, out W512<TLane> even, out W512<TLane> odd)
    {
        if (Unsafe.SizeOf<T>() == 4)
        {
            even = Pick(low, high, Vector512.Create(0, 2, 4, 6, 8, 10, 12, 14, 16, 18, 20, 22, 24, 26, 28, 30));
            odd = Pick(low, high, Vector512.Create(1, 3, 5, 7, 9, 11, 13, 15, 17, 19, 21, 23, 25, 27, 29, 31));
        }
        else
        {
            even = Pick(low, high, Vector512.Create(0, 1, 4, 5, 8, 9, 12, 13, 16, 17, 20, 21, 24, 25, 28, 29));
            odd = Pick(low, high, Vector512.Create(2, 3, 6, 7, 10, 11, 14, 15, 18, 19, 22, 23, 26, 27, 30, 31));
        }
    }

    [MethodImpl(Inline)]
    public static void Transpose<T>(T* source, nint sourceStride, T* target, nint targetStride)
        where T : unmanaged
    {
        if (Avx512DQ.IsSupported && sizeof(T) == sizeof(float))
        {
            FloatTile512.Transpose((float*)source, sourceStride, (float*)target, targetStride);
        }
        else
        {
            Halves.Transpose<W256<TLane>, T>(source, sourceStride, target, targetStride);
        }
    }

    /// <summary>32-bit lanes by index: 0 to 15 from a, 16 to 31 from b.</summary>
    [MethodImpl(Inline)]
    private static W512<TLane> Pick(W512<TLane> a, W512<TLane> b, Vector512<int> lanes) => Avx512F.IsSupported
        ? Unsafe.BitCast<Vector512<float>, W512<TLane>>(Avx512F.PermuteVar16x32x2(a.bits, lanes, b.bits))
        : Unsafe.BitCast<Vector512<float>, W512<TLane>>(Vector512.Shuffle(a.bits, lanes) | Vector512.Shuffle(b.bits, lanes - Vector512.Create(16)));
}
