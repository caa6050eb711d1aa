using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using static Helix.Gpu.Kernels.Jit.Compile;

namespace Helix.Gpu.Kernels.Simd.Lanes;

/// <summary>A tile of 16 × 16 floats, in AVX-512 instructions.</summary>
internal static unsafe class FloatTile512
{
    [MethodImpl(Inline)]
    public static void Transpose(float* source, nint sourceStride, float* target, nint targetStride)
    {
        for (nint column = 0; column < 16; column += 8)
        {
            TransposeEightColumns(source + column, sourceStride, target + column * targetStride, targetStride);
        }
    }

    [MethodImpl(Inline)]
    private static void TransposeEightColumns(float* source, nint sourceStride, float* target, nint targetStride)
    {
        TransposeQuarters(source, sourceStride, out var upper0, out var upper1, out var upper2, out var upper3);
        TransposeQuarters(source + 4 * sourceStride, sourceStride, out var lower0, out var lower1, out var lower2, out var lower3);
        StoreColumns(upper0, lower0, target, 4 * targetStride);
        StoreColumns(upper1, lower1, target + targetStride, 4 * targetStride);
        StoreColumns(upper2, lower2, target + 2 * targetStride, 4 * targetStride);
        StoreColumns(upper3, lower3, target + 3 * targetStride, 4 * targetStride);
    }

    /// <summary>Pairs four rows with those eight below them, and transposes the 4 × 4 square in each quarter of the registers.</summary>
    [MethodImpl(Inline)]
    private static void TransposeQuarters(
        float* source,
        nint stride,
        out Vector512<float> first,
        out Vector512<float> second,
        out Vector512<float> third,
        out Vector512<float> fourth)
    {
        var row0 = LoadPair(source, 8 * stride);
        var row1 = LoadPair(source + stride, 8 * stride);
        var row2 = LoadPair(source + 2 * stride, 8 * stride);
        var row3 = LoadPair(source + 3 * stride, 8 * stride);
        var low01 = Avx512F.UnpackLow(row0, row1);
        var low23 = Avx512F.UnpackLow(row2, row3);
        var high01 = Avx512F.UnpackHigh(row0, row1);
        var high23 = Avx512F.UnpackHigh(row2, row3);
        first = Avx512F.Shuffle(low01, low23, 0x44);
        second = Avx512F.Shuffle(low01, low23, 0xEE);
        third = Avx512F.Shuffle(high01, high23, 0x44);
        fourth = Avx512F.Shuffle(high01, high23, 0xEE);
    }

    /// <summary>The even quarters of the two registers make one column, and the odd quarters the column four further on.</summary>
    [MethodImpl(Inline)]
    private static void StoreColumns(Vector512<float> upper, Vector512<float> lower, float* target, nint distance)
    {
        var evenQuarters = Vector512.Create(0L, 1, 8, 9, 4, 5, 12, 13);
        var oddQuarters = Vector512.Create(2L, 3, 10, 11, 6, 7, 14, 15);
        Avx512F.PermuteVar8x64x2(upper.AsDouble(), evenQuarters, lower.AsDouble()).Store((double*)target);
        Avx512F.PermuteVar8x64x2(upper.AsDouble(), oddQuarters, lower.AsDouble()).Store((double*)(target + distance));
    }

    [MethodImpl(Inline)]
    private static Vector512<float> LoadPair(float* first, nint distance) =>
        Avx512DQ.InsertVector256(Vector256.Load(first).ToVector512Unsafe(), Vector256.Load(first + distance), 1);
}
