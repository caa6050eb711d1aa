using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using static Helix.Gpu.Kernels.Jit.Compile;

namespace Helix.Gpu.Kernels.Simd.Lanes;

/// <summary>128 bits: SSE and Arm NEON. Elsewhere .NET emulates it, slowly, so every width can be tested anywhere.</summary>
internal readonly unsafe struct W128<TLane>(Vector128<float> value) : IWidth<W128<TLane>>
{
    private readonly Vector128<float> bits = value;

    [MethodImpl(Inline)]
    public static W128<TLane> operator +(W128<TLane> a, W128<TLane> b) =>
        Unsafe.BitCast<Vector128<TLane>, W128<TLane>>(a.bits.As<float, TLane>() + b.bits.As<float, TLane>());

    [MethodImpl(Inline)]
    public static W128<TLane> operator -(W128<TLane> a, W128<TLane> b) =>
        Unsafe.BitCast<Vector128<TLane>, W128<TLane>>(a.bits.As<float, TLane>() - b.bits.As<float, TLane>());

    [MethodImpl(Inline)]
    public static W128<TLane> operator *(W128<TLane> a, W128<TLane> b) =>
        Unsafe.BitCast<Vector128<TLane>, W128<TLane>>(a.bits.As<float, TLane>() * b.bits.As<float, TLane>());

    [MethodImpl(Inline)]
    public static W128<TLane> Broadcast<T>(T value) => Unsafe.BitCast<Vector128<T>, W128<TLane>>(Vector128.Create(value));

    [MethodImpl(Inline)]
    public static W128<TLane> Add<T>(W128<TLane> a, W128<TLane> b) =>
        Unsafe.BitCast<Vector128<T>, W128<TLane>>(a.bits.As<float, T>() + b.bits.As<float, T>());

    [MethodImpl(Inline)]
    public static W128<TLane> Subtract<T>(W128<TLane> a, W128<TLane> b) =>
        Unsafe.BitCast<Vector128<T>, W128<TLane>>(a.bits.As<float, T>() - b.bits.As<float, T>());

    [MethodImpl(Inline)]
    public static W128<TLane> Multiply<T>(W128<TLane> a, W128<TLane> b) =>
        Unsafe.BitCast<Vector128<T>, W128<TLane>>(a.bits.As<float, T>() * b.bits.As<float, T>());

    [MethodImpl(Inline)]
    public static W128<TLane> Divide<T>(W128<TLane> a, W128<TLane> b) =>
        Unsafe.BitCast<Vector128<T>, W128<TLane>>(a.bits.As<float, T>() / b.bits.As<float, T>());

    [MethodImpl(Inline)]
    public static W128<TLane> MultiplyAdd(W128<TLane> a, W128<TLane> b, W128<TLane> c) => typeof(TLane) == typeof(float)
        ? Unsafe.BitCast<Vector128<float>, W128<TLane>>(Vector128.MultiplyAddEstimate(a.bits, b.bits, c.bits))
        : Unsafe.BitCast<Vector128<double>, W128<TLane>>(Vector128.MultiplyAddEstimate(a.bits.AsDouble(), b.bits.AsDouble(), c.bits.AsDouble()));

    [MethodImpl(Inline)]
    public static W128<TLane> MultiplySubtract(W128<TLane> a, W128<TLane> b, W128<TLane> c) => typeof(TLane) == typeof(float)
        ? Unsafe.BitCast<Vector128<float>, W128<TLane>>(Vector128.MultiplyAddEstimate(-a.bits, b.bits, c.bits))
        : Unsafe.BitCast<Vector128<double>, W128<TLane>>(Vector128.MultiplyAddEstimate(-a.bits.AsDouble(), b.bits.AsDouble(), c.bits.AsDouble()));

    [MethodImpl(Inline)]
    public static W128<TLane> FusedMultiplyAdd(W128<TLane> a, W128<TLane> b, W128<TLane> c) =>
        Unsafe.BitCast<Vector128<double>, W128<TLane>>(Vector128.FusedMultiplyAdd(a.bits.AsDouble(), b.bits.AsDouble(), c.bits.AsDouble()));

    [MethodImpl(Inline)]
    public static W128<TLane> MultiplyAddDoubles(W128<TLane> a, W128<TLane> b, W128<TLane> c) =>
        Unsafe.BitCast<Vector128<double>, W128<TLane>>(Vector128.MultiplyAddEstimate(a.bits.AsDouble(), b.bits.AsDouble(), c.bits.AsDouble()));

    [MethodImpl(Inline)]
    public static W128<TLane> RoundDoubles(W128<TLane> a) =>
        Unsafe.BitCast<Vector128<double>, W128<TLane>>(Vector128.Round(a.bits.AsDouble()));

    [MethodImpl(Inline)]
    public static W128<TLane> FloorDoubles(W128<TLane> a) =>
        Unsafe.BitCast<Vector128<double>, W128<TLane>>(Vector128.Floor(a.bits.AsDouble()));

    [MethodImpl(Inline)]
    public static W128<TLane> TruncateDoubles(W128<TLane> a) =>
        Unsafe.BitCast<Vector128<double>, W128<TLane>>(Vector128.Truncate(a.bits.AsDouble()));

    [MethodImpl(Inline)]
    public static W128<TLane> Max<T>(W128<TLane> a, W128<TLane> b) =>
        Unsafe.BitCast<Vector128<T>, W128<TLane>>(Vector128.MaxNative(a.bits.As<float, T>(), b.bits.As<float, T>()));

    [MethodImpl(Inline)]
    public static bool AllBelow<T>(W128<TLane> a, W128<TLane> limit) =>
        Vector128.LessThanAll(a.bits.As<float, T>(), limit.bits.As<float, T>());

    [MethodImpl(Inline)]
    public static W128<TLane> AtLeast(W128<TLane> a, W128<TLane> b) =>
        Unsafe.BitCast<Vector128<float>, W128<TLane>>(Vector128.GreaterThanOrEqual(a.bits, b.bits));

    [MethodImpl(Inline)]
    public static int CountAtLeast(W128<TLane> a, W128<TLane> b) =>
        BitOperations.PopCount(Vector128.GreaterThanOrEqual(a.bits, b.bits).ExtractMostSignificantBits());

    [MethodImpl(Inline)]
    public static W128<TLane> XorShifted(W128<TLane> a, int shift) =>
        Unsafe.BitCast<Vector128<int>, W128<TLane>>(a.bits.AsInt32() ^ (a.bits.AsInt32() >>> shift));

    [MethodImpl(Inline)]
    public static W128<TLane> And(W128<TLane> a, W128<TLane> b) => Unsafe.BitCast<Vector128<float>, W128<TLane>>(a.bits & b.bits);

    [MethodImpl(Inline)]
    public static W128<TLane> Xor(W128<TLane> a, W128<TLane> b) => Unsafe.BitCast<Vector128<float>, W128<TLane>>(a.bits ^ b.bits);

    [MethodImpl(Inline)]
    public static W128<TLane> FromIntegers(W128<TLane> a) => typeof(TLane) == typeof(float)
        ? Unsafe.BitCast<Vector128<float>, W128<TLane>>(Vector128.ConvertToSingle(a.bits.AsInt32()))
        : Unsafe.BitCast<Vector128<double>, W128<TLane>>(Vector128.ConvertToDouble(a.bits.AsInt64()));

    [MethodImpl(Inline)]
    public static void Zip<T>(W128<TLane> a, W128<TLane> b, out W128<TLane> low, out W128<TLane> high)
    {
        if (Unsafe.SizeOf<T>() == 8)
        {
            low = Unsafe.BitCast<Vector128<double>, W128<TLane>>(a.bits.AsDouble().WithElement(1, b.bits.AsDouble().ToScalar()));
            high = Unsafe.BitCast<Vector128<double>, W128<TLane>>(b.bits.AsDouble().WithElement(0, a.bits.AsDouble().GetElement(1)));
        }
        else if (Sse.IsSupported)
        {
            low = Unsafe.BitCast<Vector128<float>, W128<TLane>>(Sse.UnpackLow(a.bits, b.bits));
            high = Unsafe.BitCast<Vector128<float>, W128<TLane>>(Sse.UnpackHigh(a.bits, b.bits));
        }
        else
        {
            low = Unsafe.BitCast<Vector128<ulong>, W128<TLane>>(Vector128.WidenLower(a.bits.AsUInt32()) | (Vector128.WidenLower(b.bits.AsUInt32()) << 32));
            high = Unsafe.BitCast<Vector128<ulong>, W128<TLane>>(Vector128.WidenUpper(a.bits.AsUInt32()) | (Vector128.WidenUpper(b.bits.AsUInt32()) << 32));
        }
    }

    [MethodImpl(Inline)]
    public static void Unzip<T>(W128<TLane> low, W128<TLane> high, out W128<TLane> even, out W128<TLane> odd)
    {
        if (Unsafe.SizeOf<T>() == 8)
        {
            Zip<T>(low, high, out even, out odd);
        }
        else if (Sse.IsSupported)
        {
            even = Unsafe.BitCast<Vector128<float>, W128<TLane>>(Sse.Shuffle(low.bits, high.bits, 0b10_00_10_00));
            odd = Unsafe.BitCast<Vector128<float>, W128<TLane>>(Sse.Shuffle(low.bits, high.bits, 0b11_01_11_01));
        }
        else
        {
            even = Unsafe.BitCast<Vector128<uint>, W128<TLane>>(Vector128.Narrow(low.bits.AsUInt64(), high.bits.AsUInt64()));
            odd = Unsafe.BitCast<Vector128<uint>, W128<TLane>>(Vector128.Narrow(low.bits.AsUInt64() >> 32, high.bits.AsUInt64() >> 32));
        }
    }

    [MethodImpl(Inline)]
    public static void Transpose<T>(T* source, nint sourceStride, T* target, nint targetStride)
        where T : unmanaged
    {
        if (sizeof(T) == 8)
        {
            Zip<T>(*(W128<TLane>*)source, *(W128<TLane>*)(source + sourceStride), out *(W128<TLane>*)target, out *(W128<TLane>*)(target + targetStride));
            return;
        }

        Zip<T>(*(W128<TLane>*)source, *(W128<TLane>*)(source + 2 * sourceStride), out var a, out var b);
        Zip<T>(*(W128<TLane>*)(source + sourceStride), *(W128<TLane>*)(source + 3 * sourceStride), out var c, out var d);
        Zip<T>(a, c, out *(W128<TLane>*)target, out *(W128<TLane>*)(target + targetStride));
        Zip<T>(b, d, out *(W128<TLane>*)(target + 2 * targetStride), out *(W128<TLane>*)(target + 3 * targetStride));
    }
}
