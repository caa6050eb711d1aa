using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Helix.Gpu.Kernels.Simd.Lanes;

/// <summary>256 bits: AVX2. Elsewhere .NET emulates it, slowly, so every width can be tested anywhere.</summary>
internal readonly unsafe struct W256(Vector256<float> value) : IWidth<W256>
{
    private readonly Vector256<float> bits = value;

    [MethodImpl(Inline)]
    public static W256 Broadcast<T>(T value) => Unsafe.BitCast<Vector256<T>, W256>(Vector256.Create(value));

    [MethodImpl(Inline)]
    public static W256 Add<T>(W256 a, W256 b) => Unsafe.BitCast<Vector256<T>, W256>(a.bits.As<float, T>() + b.bits.As<float, T>());

    [MethodImpl(Inline)]
    public static W256 Subtract<T>(W256 a, W256 b) => Unsafe.BitCast<Vector256<T>, W256>(a.bits.As<float, T>() - b.bits.As<float, T>());

    [MethodImpl(Inline)]
    public static W256 Multiply<T>(W256 a, W256 b) => Unsafe.BitCast<Vector256<T>, W256>(a.bits.As<float, T>() * b.bits.As<float, T>());

    [MethodImpl(Inline)]
    public static W256 Divide<T>(W256 a, W256 b) => Unsafe.BitCast<Vector256<T>, W256>(a.bits.As<float, T>() / b.bits.As<float, T>());

    [MethodImpl(Inline)]
    public static W256 MultiplyAdd<T>(W256 a, W256 b, W256 c) => typeof(T) == typeof(float)
        ? Unsafe.BitCast<Vector256<float>, W256>(Vector256.MultiplyAddEstimate(a.bits, b.bits, c.bits))
        : Unsafe.BitCast<Vector256<double>, W256>(Vector256.MultiplyAddEstimate(a.bits.AsDouble(), b.bits.AsDouble(), c.bits.AsDouble()));

    [MethodImpl(Inline)]
    public static W256 MultiplySubtract<T>(W256 a, W256 b, W256 c) => typeof(T) == typeof(float)
        ? Unsafe.BitCast<Vector256<float>, W256>(Vector256.MultiplyAddEstimate(-a.bits, b.bits, c.bits))
        : Unsafe.BitCast<Vector256<double>, W256>(Vector256.MultiplyAddEstimate(-a.bits.AsDouble(), b.bits.AsDouble(), c.bits.AsDouble()));

    [MethodImpl(Inline)]
    public static W256 FusedMultiplyAdd(W256 a, W256 b, W256 c) =>
        Unsafe.BitCast<Vector256<double>, W256>(Vector256.FusedMultiplyAdd(a.bits.AsDouble(), b.bits.AsDouble(), c.bits.AsDouble()));

    [MethodImpl(Inline)]
    public static W256 RoundDoubles(W256 a) => Unsafe.BitCast<Vector256<double>, W256>(Vector256.Round(a.bits.AsDouble()));

    [MethodImpl(Inline)]
    public static W256 Max<T>(W256 a, W256 b) => Unsafe.BitCast<Vector256<T>, W256>(Vector256.MaxNative(a.bits.As<float, T>(), b.bits.As<float, T>()));

    [MethodImpl(Inline)]
    public static bool AllBelow<T>(W256 a, W256 limit) => Vector256.LessThanAll(a.bits.As<float, T>(), limit.bits.As<float, T>());

    [MethodImpl(Inline)]
    public static W256 And(W256 a, W256 b) => Unsafe.BitCast<Vector256<float>, W256>(a.bits & b.bits);

    [MethodImpl(Inline)]
    public static W256 Xor(W256 a, W256 b) => Unsafe.BitCast<Vector256<float>, W256>(a.bits ^ b.bits);

    [MethodImpl(Inline)]
    public static W256 FromIntegers<T>(W256 a) => typeof(T) == typeof(float)
        ? Unsafe.BitCast<Vector256<float>, W256>(Vector256.ConvertToSingle(a.bits.AsInt32()))
        : Unsafe.BitCast<Vector256<double>, W256>(Vector256.ConvertToDouble(a.bits.AsInt64()));

    [MethodImpl(Inline)]
    public static void Zip<T>(W256 a, W256 b, out W256 low, out W256 high)
    {
        if (!Avx2.IsSupported)
        {
            Halves.Zip<W256, W128, T>(a, b, out low, out high);
            return;
        }

        bool narrow = Unsafe.SizeOf<T>() == 4;
        var first = narrow ? Avx.UnpackLow(a.bits, b.bits) : Avx.UnpackLow(a.bits.AsDouble(), b.bits.AsDouble()).AsSingle();
        var second = narrow ? Avx.UnpackHigh(a.bits, b.bits) : Avx.UnpackHigh(a.bits.AsDouble(), b.bits.AsDouble()).AsSingle();
        low = Unsafe.BitCast<Vector256<float>, W256>(first.WithUpper(second.GetLower()));
        high = Unsafe.BitCast<Vector256<float>, W256>(Avx.Permute2x128(first, second, 0x31));
    }

    [MethodImpl(Inline)]
    public static void Unzip<T>(W256 low, W256 high, out W256 even, out W256 odd)
    {
        if (!Avx2.IsSupported)
        {
            Halves.Unzip<W256, W128, T>(low, high, out even, out odd);
            return;
        }

        bool narrow = Unsafe.SizeOf<T>() == 4;
        var first = low.bits.WithUpper(high.bits.GetLower());
        var second = Avx.Permute2x128(low.bits, high.bits, 0x31);
        even = narrow ? Unsafe.BitCast<Vector256<float>, W256>(Avx.Shuffle(first, second, 0b10_00_10_00)) : Unsafe.BitCast<Vector256<double>, W256>(Avx.UnpackLow(first.AsDouble(), second.AsDouble()));
        odd = narrow ? Unsafe.BitCast<Vector256<float>, W256>(Avx.Shuffle(first, second, 0b11_01_11_01)) : Unsafe.BitCast<Vector256<double>, W256>(Avx.UnpackHigh(first.AsDouble(), second.AsDouble()));
    }

    [MethodImpl(Inline)]
    public static void Transpose<T>(T* source, nint sourceStride, T* target, nint targetStride)
        where T : unmanaged
    {
        if (!Avx2.IsSupported)
        {
            Halves.Transpose<W128, T>(source, sourceStride, target, targetStride);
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
