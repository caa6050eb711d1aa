using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Helix.Gpu.Kernels.Simd.Lanes;

/// <summary>128 bits: SSE and Arm NEON. Elsewhere .NET emulates it, slowly, so every width can be tested anywhere.</summary>
internal readonly unsafe struct W128(Vector128<float> value) : IWidth<W128>
{
    private readonly Vector128<float> bits = value;

    [MethodImpl(Inline)]
    public static W128 Broadcast<T>(T value) => Unsafe.BitCast<Vector128<T>, W128>(Vector128.Create(value));

    [MethodImpl(Inline)]
    public static W128 Add<T>(W128 a, W128 b) => Unsafe.BitCast<Vector128<T>, W128>(a.bits.As<float, T>() + b.bits.As<float, T>());

    [MethodImpl(Inline)]
    public static W128 Subtract<T>(W128 a, W128 b) => Unsafe.BitCast<Vector128<T>, W128>(a.bits.As<float, T>() - b.bits.As<float, T>());

    [MethodImpl(Inline)]
    public static W128 Multiply<T>(W128 a, W128 b) => Unsafe.BitCast<Vector128<T>, W128>(a.bits.As<float, T>() * b.bits.As<float, T>());

    [MethodImpl(Inline)]
    public static W128 Divide<T>(W128 a, W128 b) => Unsafe.BitCast<Vector128<T>, W128>(a.bits.As<float, T>() / b.bits.As<float, T>());

    [MethodImpl(Inline)]
    public static W128 MultiplyAdd<T>(W128 a, W128 b, W128 c) => typeof(T) == typeof(float)
        ? Unsafe.BitCast<Vector128<float>, W128>(Vector128.MultiplyAddEstimate(a.bits, b.bits, c.bits))
        : Unsafe.BitCast<Vector128<double>, W128>(Vector128.MultiplyAddEstimate(a.bits.AsDouble(), b.bits.AsDouble(), c.bits.AsDouble()));

    [MethodImpl(Inline)]
    public static W128 MultiplySubtract<T>(W128 a, W128 b, W128 c) => typeof(T) == typeof(float)
        ? Unsafe.BitCast<Vector128<float>, W128>(Vector128.MultiplyAddEstimate(-a.bits, b.bits, c.bits))
        : Unsafe.BitCast<Vector128<double>, W128>(Vector128.MultiplyAddEstimate(-a.bits.AsDouble(), b.bits.AsDouble(), c.bits.AsDouble()));

    [MethodImpl(Inline)]
    public static W128 FusedMultiplyAdd(W128 a, W128 b, W128 c) =>
        Unsafe.BitCast<Vector128<double>, W128>(Vector128.FusedMultiplyAdd(a.bits.AsDouble(), b.bits.AsDouble(), c.bits.AsDouble()));

    [MethodImpl(Inline)]
    public static W128 RoundDoubles(W128 a) => Unsafe.BitCast<Vector128<double>, W128>(Vector128.Round(a.bits.AsDouble()));

    [MethodImpl(Inline)]
    public static W128 Max<T>(W128 a, W128 b) => Unsafe.BitCast<Vector128<T>, W128>(Vector128.MaxNative(a.bits.As<float, T>(), b.bits.As<float, T>()));

    [MethodImpl(Inline)]
    public static bool AllBelow<T>(W128 a, W128 limit) => Vector128.LessThanAll(a.bits.As<float, T>(), limit.bits.As<float, T>());

    [MethodImpl(Inline)]
    public static W128 And(W128 a, W128 b) => Unsafe.BitCast<Vector128<float>, W128>(a.bits & b.bits);

    [MethodImpl(Inline)]
    public static W128 Xor(W128 a, W128 b) => Unsafe.BitCast<Vector128<float>, W128>(a.bits ^ b.bits);

    [MethodImpl(Inline)]
    public static W128 FromIntegers<T>(W128 a) => typeof(T) == typeof(float)
        ? Unsafe.BitCast<Vector128<float>, W128>(Vector128.ConvertToSingle(a.bits.AsInt32()))
        : Unsafe.BitCast<Vector128<double>, W128>(Vector128.ConvertToDouble(a.bits.AsInt64()));

    [MethodImpl(Inline)]
    public static void Zip<T>(W128 a, W128 b, out W128 low, out W128 high)
    {
        if (Unsafe.SizeOf<T>() == 8)
        {
            low = Unsafe.BitCast<Vector128<double>, W128>(a.bits.AsDouble().WithElement(1, b.bits.AsDouble().ToScalar()));
            high = Unsafe.BitCast<Vector128<double>, W128>(b.bits.AsDouble().WithElement(0, a.bits.AsDouble().GetElement(1)));
        }
        else if (Sse.IsSupported)
        {
            low = Unsafe.BitCast<Vector128<float>, W128>(Sse.UnpackLow(a.bits, b.bits));
            high = Unsafe.BitCast<Vector128<float>, W128>(Sse.UnpackHigh(a.bits, b.bits));
        }
        else
        {
            low = Unsafe.BitCast<Vector128<ulong>, W128>(Vector128.WidenLower(a.bits.AsUInt32()) | (Vector128.WidenLower(b.bits.AsUInt32()) << 32));
            high = Unsafe.BitCast<Vector128<ulong>, W128>(Vector128.WidenUpper(a.bits.AsUInt32()) | (Vector128.WidenUpper(b.bits.AsUInt32()) << 32));
        }
    }

    [MethodImpl(Inline)]
    public static void Unzip<T>(W128 low, W128 high, out W128 even, out W128 odd)
    {
        if (Unsafe.SizeOf<T>() == 8)
        {
            Zip<T>(low, high, out even, out odd);
        }
        else if (Sse.IsSupported)
        {
            even = Unsafe.BitCast<Vector128<float>, W128>(Sse.Shuffle(low.bits, high.bits, 0b10_00_10_00));
            odd = Unsafe.BitCast<Vector128<float>, W128>(Sse.Shuffle(low.bits, high.bits, 0b11_01_11_01));
        }
        else
        {
            even = Unsafe.BitCast<Vector128<uint>, W128>(Vector128.Narrow(low.bits.AsUInt64(), high.bits.AsUInt64()));
            odd = Unsafe.BitCast<Vector128<uint>, W128>(Vector128.Narrow(low.bits.AsUInt64() >> 32, high.bits.AsUInt64() >> 32));
        }
    }

    [MethodImpl(Inline)]
    public static void Transpose<T>(T* source, nint sourceStride, T* target, nint targetStride)
        where T : unmanaged
    {
        if (sizeof(T) == 8)
        {
            Zip<T>(*(W128*)source, *(W128*)(source + sourceStride), out *(W128*)target, out *(W128*)(target + targetStride));
            return;
        }

        Zip<T>(*(W128*)source, *(W128*)(source + 2 * sourceStride), out var a, out var b);
        Zip<T>(*(W128*)(source + sourceStride), *(W128*)(source + 3 * sourceStride), out var c, out var d);
        Zip<T>(a, c, out *(W128*)target, out *(W128*)(target + targetStride));
        Zip<T>(b, d, out *(W128*)(target + 2 * targetStride), out *(W128*)(target + 3 * targetStride));
    }
}
