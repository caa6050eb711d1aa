using System.Runtime.InteropServices;
using Helix.Gpu.Kernels.Numerics;
using static Helix.Gpu.Kernels.Jit.Compile;

namespace Helix.Gpu.Kernels.Simd;

/// <summary>
/// Plain vector operations for float or double. TensorPrimitives has them too, but its order of addition follows the
/// arrays' alignment, so its last bits change from run to run.
/// </summary>
internal static class VectorMath
{
    /// <summary>Σ a·b</summary>
    [MethodImpl(Hot)]
    public static double Dot(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        ReadOnlySpan<Vector<double>> left = MemoryMarshal.Cast<double, Vector<double>>(a), right = MemoryMarshal.Cast<double, Vector<double>>(b);
        Vector<double> even = default, odd = default;
        int at = 0;
        for (; at + 1 < left.Length; at += 2)
        {
            even += left[at] * right[at];
            odd += left[at + 1] * right[at + 1];
        }

        double sum = Vector.Sum(even + odd);
        for (at *= Vector<double>.Count; at < a.Length; at++)
        {
            sum += a[at] * b[at];
        }

        return sum;
    }

    /// <summary>Σ (a − b)², for lengths that are whole registers.</summary>
    [MethodImpl(Hot)]
    public static float SquaredDistance(ReadOnlySpan<float> a, ReadOnlySpan<float> b)
    {
        ReadOnlySpan<Vector<float>> left = MemoryMarshal.Cast<float, Vector<float>>(a), right = MemoryMarshal.Cast<float, Vector<float>>(b);
        Vector<float> sum = default;
        for (int at = 0; at < left.Length; at++)
        {
            sum += (left[at] - right[at]) * (left[at] - right[at]);
        }

        return Vector.Sum(sum);
    }

    /// <summary>Span's own Fill starts unoptimised, which a short run never gets past.</summary>
    [MethodImpl(Hot)]
    public static void Fill(Span<int> target, int value)
    {
        foreach (ref var vector in MemoryMarshal.Cast<int, Vector<int>>(target))
        {
            vector = new(value);
        }

        foreach (ref int rest in target[(target.Length & -Vector<int>.Count)..])
        {
            rest = value;
        }
    }

    /// <summary>target += factor·source</summary>
    [MethodImpl(Hot)]
    public static void AddScaled<T>(Span<T> target, T factor, ReadOnlySpan<T> source)
        where T : unmanaged
    {
        var targets = MemoryMarshal.Cast<T, Vector<T>>(target);
        var sources = MemoryMarshal.Cast<T, Vector<T>>(source);
        for (int at = 0; at < targets.Length; at++)
        {
            targets[at] += factor * sources[at];
        }

        for (int at = targets.Length * Vector<T>.Count; at < target.Length; at++)
        {
            target[at] = Real.From<T>(Real.ToDouble(target[at]) + Real.ToDouble(factor) * Real.ToDouble(source[at]));
        }
    }
}
