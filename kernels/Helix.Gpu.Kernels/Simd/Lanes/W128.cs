using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Helix.Gpu.Kernels.Simd.Lanes;

/// <summary>128 bits: SSE and Arm NEON. Elsewhere .NET emulates it, slowly, so every width can be tested anywhere.</summary>
internal readonly unsafe struct W128(Vector128<float> value) : IWidth<W128>
{
    private readonly Vector128<float> bits = value;

    [MethodImpl(Inline)]
    public static W128 Broadcast<T>(T value) => Of(Vector128.Create(value));

    [MethodImpl(Inline)]
    public static W128 Add<T>(W128 a, W128 b) => Of(As<T>(a) + As<T>(b));

    [MethodImpl(Inline)]
    public static W128 Subtract<T>(W128 a, W128 b) => Of(As<T>(a) - As<T>(b));

    [MethodImpl(Inline)]
    public static W128 Multiply<T>(W128 a, W128 b) => Of(As<T>(a) * As<T>(b));

    [MethodImpl(Inline)]
    public static W128 Divide<T>(W128 a, W128 b) => Of(As<T>(a) / As<T>(b));

    [MethodImpl(Inline)]
    public static W128 MultiplyAdd<T>(W128 a, W128 b, W128 c) => typeof(T) == typeof(float)
        ? Of(Vector128.MultiplyAddEstimate(As<float>(a), As<float>(b), As<float>(c)))
        : Of(Vector128.MultiplyAddEstimate(As<double>(a), As<double>(b), As<double>(c)));

    [MethodImpl(Inline)]
    public static W128 MultiplySubtract<T>(W128 a, W128 b, W128 c) => typeof(T) == typeof(float)
        ? Of(Vector128.MultiplyAddEstimate(-As<float>(a), As<float>(b), As<float>(c)))
        : Of(Vector128.MultiplyAddEstimate(-As<double>(a), As<double>(b), As<double>(c)));

    [MethodImpl(Inline)]
    public static W128 FusedMultiplyAdd(W128 a, W128 b, W128 c) =>
        Of(Vector128.FusedMultiplyAdd(As<double>(a), As<double>(b), As<double>(c)));

    [MethodImpl(Inline)]
    public static W128 RoundDoubles(W128 a) => Of(Vector128.Round(As<double>(a)));

    [MethodImpl(Inline)]
    public static W128 Max<T>(W128 a, W128 b) => Of(Vector128.MaxNative(As<T>(a), As<T>(b)));

    [MethodImpl(Inline)]
    public static bool AllBelow<T>(W128 a, W128 limit) => Vector128.LessThanAll(As<T>(a), As<T>(limit));

    [MethodImpl(Inline)]
    public static W128 And(W128 a, W128 b) => Of(a.bits & b.bits);

    [MethodImpl(Inline)]
    public static W128 Xor(W128 a, W128 b) => Of(a.bits ^ b.bits);

    [MethodImpl(Inline)]
    public static W128 FromIntegers<T>(W128 a) => typeof(T) == typeof(float)
        ? Of(Vector128.ConvertToSingle(As<int>(a)))
        : Of(Vector128.ConvertToDouble(As<long>(a)));

    [MethodImpl(Inline)]
    public static void Zip<T>(W128 a, W128 b, out W128 low, out W128 high)
    {
        if (Unsafe.SizeOf<T>() == 8)
        {
            low = Of(As<double>(a).WithElement(1, As<double>(b).ToScalar()));
            high = Of(As<double>(b).WithElement(0, As<double>(a).GetElement(1)));
        }
        else if (Sse.IsSupported)
        {
            low = Of(Sse.UnpackLow(a.bits, b.bits));
            high = Of(Sse.UnpackHigh(a.bits, b.bits));
        }
        else
        {
            low = Of(Vector128.WidenLower(As<uint>(a)) | (Vector128.WidenLower(As<uint>(b)) << 32));
            high = Of(Vector128.WidenUpper(As<uint>(a)) | (Vector128.WidenUpper(As<uint>(b)) << 32));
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
            even = Of(Sse.Shuffle(low.bits, high.bits, 0b10_00_10_00));
            odd = Of(Sse.Shuffle(low.bits, high.bits, 0b11_01_11_01));
        }
        else
        {
            even = Of(Vector128.Narrow(As<ulong>(low), As<ulong>(high)));
            odd = Of(Vector128.Narrow(As<ulong>(low) >> 32, As<ulong>(high) >> 32));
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

    [MethodImpl(Inline)]
    private static Vector128<T> As<T>(W128 a) => a.bits.As<float, T>();

    [MethodImpl(Inline)]
    private static W128 Of<T>(Vector128<T> vector) => Unsafe.BitCast<Vector128<T>, W128>(vector);
}
