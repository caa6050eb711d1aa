using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using static Helix.Gpu.Kernels.Jit.Compile;

namespace Helix.Gpu.Kernels.Simd.Lanes;

/// <summary>256 bits: AVX2. Elsewhere .NET emulates it, slowly, so every width can be tested anywhere.</summary>
internal readonly unsafe struct W256<TLane>(Vector256<float> value) : IWidth<W256<TLane>>
{
    private readonly Vector256<float> bits = value;

    [MethodImpl(Inline)]
    public static W256<TLane> operator +(W256<TLane> a, W256<TLane> b) =>
        Unsafe.BitCast<Vector256<TLane>, W256<TLane>>(a.bits.As<float, TLane>() + b.bits.As<float, TLane>());

    [MethodImpl(Inline)]
    public static W256<TLane> operator -(W256<TLane> a, W256<TLane> b) =>
        Unsafe.BitCast<Vector256<TLane>, W256<TLane>>(a.bits.As<float, TLane>() - b.bits.As<float, TLane>());

    [MethodImpl(Inline)]
    public static W256<TLane> operator *(W256<TLane> a, W256<TLane> b) =>
        Unsafe.BitCast<Vector256<TLane>, W256<TLane>>(a.bits.As<float, TLane>() * b.bits.As<float, TLane>());

    [MethodImpl(Inline)]
    public static W256<TLane> Broadcast<T>(T value) => Unsafe.BitCast<Vector256<T>, W256<TLane>>(Vector256.Create(value));

    [MethodImpl(Inline)]
    public static W256<TLane> Add<T>(W256<TLane> a, W256<TLane> b) =>
        Unsafe.BitCast<Vector256<T>, W256<TLane>>(a.bits.As<float, T>() + b.bits.As<float, T>());

    [MethodImpl(Inline)]
    public static W256<TLane> Subtract<T>(W256<TLane> a, W256<TLane> b) =>
        Unsafe.BitCast<Vector256<T>, W256<TLane>>(a.bits.As<float, T>() - b.bits.As<float, T>());

    [MethodImpl(Inline)]
    public static W256<TLane> Multiply<T>(W256<TLane> a, W256<TLane> b) =>
        Unsafe.BitCast<Vector256<T>, W256<TLane>>(a.bits.As<float, T>() * b.bits.As<float, T>());

    [MethodImpl(Inline)]
    public static W256<TLane> Divide<T>(W256<TLane> a, W256<TLane> b) =>
        Unsafe.BitCast<Vector256<T>, W256<TLane>>(a.bits.As<float, T>() / b.bits.As<float, T>());

    [MethodImpl(Inline)]
    public static W256<TLane> MultiplyAdd(W256<TLane> a, W256<TLane> b, W256<TLane> c) => typeof(TLane) == typeof(float)
        ? Unsafe.BitCast<Vector256<float>, W256<TLane>>(Vector256.MultiplyAddEstimate(a.bits, b.bits, c.bits))
        : Unsafe.BitCast<Vector256<double>, W256<TLane>>(Vector256.MultiplyAddEstimate(a.bits.AsDouble(), b.bits.AsDouble(), c.bits.AsDouble()));

    [MethodImpl(Inline)]
    public static W256<TLane> MultiplySubtract(W256<TLane> a, W256<TLane> b, W256<TLane> c) => typeof(TLane) == typeof(float)
        ? Unsafe.BitCast<Vector256<float>, W256<TLane>>(Vector256.MultiplyAddEstimate(-a.bits, b.bits, c.bits))
        : Unsafe.BitCast<Vector256<double>, W256<TLane>>(Vector256.MultiplyAddEstimate(-a.bits.AsDouble(), b.bits.AsDouble(), c.bits.AsDouble()));

    [MethodImpl(Inline)]
    public static W256<TLane> FusedMultiplyAdd(W256<TLane> a, W256<TLane> b, W256<TLane> c) =>
        Unsafe.BitCast<Vector256<double>, W256<TLane>>(Vector256.FusedMultiplyAdd(a.bits.AsDouble(), b.bits.AsDouble(), c.bits.AsDouble()));

    [MethodImpl(Inline)]
    public static W256<TLane> MultiplyAddDoubles(W256<TLane> a, W256<TLane> b, W256<TLane> c) =>
        Unsafe.BitCast<Vector256<double>, W256<TLane>>(Vector256.MultiplyAddEstimate(a.bits.AsDouble(), b.bits.AsDouble(), c.bits.AsDouble()));

    [MethodImpl(Inline)]
    public static W256<TLane> RoundDoubles(W256<TLane> a) =>
        Unsafe.BitCast<Vector256<double>, W256<TLane>>(Vector256.Round(a.bits.AsDouble()));

    [MethodImpl(Inline)]
    public static W256<TLane> FloorDoubles(W256<TLane> a) =>
        Unsafe.BitCast<Vector256<double>, W256<TLane>>(Vector256.Floor(a.bits.AsDouble()));

    [MethodImpl(Inline)]
    public static W256<TLane> TruncateDoubles(W256<TLane> a) =>
        Unsafe.BitCast<Vector256<double>, W256<TLane>>(Vector256.Truncate(a.bits.AsDouble()));

    [MethodImpl(Inline)]
    public static W256<TLane> Max<T>(W256<TLane> a, W256<TLane> b) =>
        Unsafe.BitCast<Vector256<T>, W256<TLane>>(Vector256.MaxNative(a.bits.As<float, T>(), b.bits.As<float, T>()));

    [MethodImpl(Inline)]
    public static bool AllBelow<T>(W256<TLane> a, W256<TLane> limit) =>
        Vector256.LessThanAll(a.bits.As<float, T>(), limit.bits.As<float, T>());

    [MethodImpl(Inline)]
    public static W256<TLane> AtLeast(W256<TLane> a, W256<TLane> b) =>
        Unsafe.BitCast<Vector256<float>, W256<TLane>>(Vector256.GreaterThanOrEqual(a.bits, b.bits));

    [MethodImpl(Inline)]
    public static int CountAtLeast(W256<TLane> a, W256<TLane> b) =>
        BitOperations.PopCount(Vector256.GreaterThanOrEqual(a.bits, b.bits).ExtractMostSignificantBits());

    [MethodImpl(Inline)]
    public static W256<TLane> XorShifted(W256<TLane> a, int shift) =>
        Unsafe.BitCast<Vector256<int>, W256<TLane>>(a.bits.AsInt32() ^ (a.bits.AsInt32() >>> shift));

    [MethodImpl(Inline)]
    public static W256<TLane> And(W256<TLane> a, W256<TLane> b) => Unsafe.BitCast<Vector256<float>, W256<TLane>>(a.bits & b.bits);

    [MethodImpl(Inline)]
    public static W256<TLane> Xor(W256<TLane> a, W256<TLane> b) => Unsafe.BitCast<Vector256<float>, W256<TLane>>(a.bits ^ b.bits);

    [MethodImpl(Inline)]
    public static W256<TLane> FromIntegers(W256<TLane> a) => typeof(TLane) == typeof(float)
        ? Unsafe.BitCast<Vector256<float>, W256<TLane>>(Vector256.ConvertToSingle(a.bits.AsInt32()))
        : Unsafe.BitCast<Vector256<double>, W256<TLane>>(Vector256.ConvertToDouble(a.bits.AsInt64()));

    [MethodImpl(Inline)]
    public static void Zip<T>(W256<TLane> a, W256<TLane> b, out W256<TLane> low, out W256<TLane> high)
    {
        if (!Avx2.IsSupported)
        {
            Halves.Zip<W256<TLane>, W128<TLane>, T>(a, b, out low, out high);
            return;
        }

        bool narrow = Unsafe.SizeOf<T>() == 4;
        var first = narrow ? Avx.UnpackLow(a.bits, b.bits) : Avx.UnpackLow(a.bits.AsDouble(), b.bits.AsDouble()).AsSingle();
        var second = narrow ? Avx.UnpackHigh(a.bits, b.bits) : Avx.UnpackHigh(a.bits.AsDouble(), b.bits.AsDouble()).AsSingle();
        low = Unsafe.BitCast<Vector256<float>, W256<TLane>>(first.WithUpper(second.GetLower()));
        high = Unsafe.BitCast<Vector256<float>, W256<TLane>>(second.WithLower(first.GetUpper()));
    }

    [MethodImpl(Inline)]
    public static void Unzip<T>(W256<TLane> low, W256<TLane> high, out W256<TLane> even, out W256<TLane> odd)
    {
        if (!Avx2.IsSupported)
        {
            Halves.Unzip<W256<TLane>, W128<TLane>, T>(low, high, out even, out odd);
            return;
        }

        bool narrow = Unsafe.SizeOf<T>() == 4;
        var evens = narrow ? Avx.Shuffle(low.bits, high.bits, 0b10_00_10_00).AsDouble() : Avx.UnpackLow(low.bits.AsDouble(), high.bits.AsDouble());
        var odds = narrow ? Avx.Shuffle(low.bits, high.bits, 0b11_01_11_01).AsDouble() : Avx.UnpackHigh(low.bits.AsDouble(), high.bits.AsDouble());
        even = Unsafe.BitCast<Vector256<double>, W256<TLane>>(Avx2.Permute4x64(evens, 0b11_01_10_00));
        odd = Unsafe.BitCast<Vector256<double>, W256<TLane>>(Avx2.Permute4x64(odds, 0b11_01_10_00));
    }

    [MethodImpl(Inline)]
    public static void Transpose<T>(T* source, nint sourceStride, T* target, nint targetStride)
        where T : unmanaged
    {
        if (!Avx2.IsSupported)
        {
            Halves.Transpose<W128<TLane>, T>(source, sourceStride, target, targetStride);
            return;
        }

        int half = 16 / sizeof(T);
        TransposeLeftHalf(source, sourceStride, target, targetStride);
        TransposeLeftHalf(source + half, sourceStride, target + half * targetStride, targetStride);
    }

    // Pairing rows as they load leaves only shuffles within 128 bits, which are the cheap ones.
    [MethodImpl(Inline)]
    private static void TransposeLeftHalf<T>(T* source, nint sourceStride, T* target, nint targetStride)
        where T : unmanaged
    {
        nint lower = 16 / sizeof(T) * sourceStride;
        var r0 = LoadPair(source, lower);
        var r1 = LoadPair(source + sourceStride, lower);
        if (sizeof(T) == 8)
        {
            Avx.UnpackLow(r0.AsDouble(), r1.AsDouble()).Store((double*)target);
            Avx.UnpackHigh(r0.AsDouble(), r1.AsDouble()).Store((double*)(target + targetStride));
            return;
        }

        var r2 = LoadPair(source + 2 * sourceStride, lower);
        var r3 = LoadPair(source + 3 * sourceStride, lower);
        var (a, b) = (Avx.UnpackLow(r0, r1), Avx.UnpackHigh(r0, r1));
        var (c, d) = (Avx.UnpackLow(r2, r3), Avx.UnpackHigh(r2, r3));
        Avx.Shuffle(a, c, 0x44).Store((float*)target);
        Avx.Shuffle(a, c, 0xEE).Store((float*)(target + targetStride));
        Avx.Shuffle(b, d, 0x44).Store((float*)(target + 2 * targetStride));
        Avx.Shuffle(b, d, 0xEE).Store((float*)(target + 3 * targetStride));
    }

    [MethodImpl(Inline)]
    private static Vector256<float> LoadPair<T>(T* first, nint distance)
        where T : unmanaged =>
        Avx.InsertVector128(Vector128.Load((float*)first).ToVector256Unsafe(), Vector128.Load((float*)(first + distance)), 1);
}
