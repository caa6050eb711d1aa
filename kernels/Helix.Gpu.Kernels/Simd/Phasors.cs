using Helix.Gpu.Kernels.Numerics;
using Helix.Gpu.Kernels.Simd.Lanes;
using static Helix.Gpu.Kernels.Jit.Compile;

namespace Helix.Gpu.Kernels.Simd;

/// <summary>exp(2πi·turns) in every lane, by polynomials on a half turn.</summary>
internal static class Phasors<TW>
    where TW : unmanaged, IWidth<TW>
{
    private const float Quarter = 1f / (1L << 31);

    /// <summary>
    /// For lanes of floats, from turns in 32-bit fixed point. The real part is cosine·sign and the imaginary part
    /// sine·angle; the caller does that last product, so that it can fuse an addition into it.
    /// </summary>
    [MethodImpl(Inline)]
    public static void OfFixedTurns(TW turns, out TW cosine, out TW sign, out TW sine, out TW angle)
    {
        var flip = TW.And(TW.Add<int>(turns, TW.Broadcast(1 << 30)), TW.Broadcast(int.MinValue));
        var x = TW.FromIntegers(TW.Add<int>(turns, turns));
        var square = x * TW.Broadcast(Quarter * Quarter) * x;

        sine = Horner(TW.Broadcast(QuarterTurn.Sine9 * Quarter), square, QuarterTurn.Sine7 * Quarter);
        sine = Horner(Horner(sine, square, QuarterTurn.Sine5 * Quarter), square, QuarterTurn.Sine3 * Quarter);
        sine = Horner(sine, square, QuarterTurn.Sine1 * Quarter);
        cosine = Horner(Horner(TW.Broadcast(QuarterTurn.Cosine8), square, QuarterTurn.Cosine6), square, QuarterTurn.Cosine4);
        cosine = Horner(Horner(cosine, square, QuarterTurn.Cosine2), square, 1f);
        sign = TW.Xor(TW.Broadcast(1f), flip);
        angle = TW.Xor(x, flip);
    }

    /// <summary>For lanes of doubles, from turns within about ±½.</summary>
    [MethodImpl(Inline)]
    public static void OfTurns(TW turns, out TW cosine, out TW sine)
    {
        var halves = TW.RoundDoubles(turns + turns);
        var x = TW.MultiplySubtract(halves, TW.Broadcast(0.5), turns) * TW.Broadcast(Math.Tau);
        var sign = TW.MultiplySubtract(halves + halves, halves, TW.Broadcast(1.0));
        var square = x * x;
        cosine = sine = default;
        for (int term = InverseFactorials.Length - 2; term >= 0; term -= 2)
        {
            cosine = TW.MultiplySubtract(cosine, square, TW.Broadcast(InverseFactorials[term]));
            sine = TW.MultiplySubtract(sine, square, TW.Broadcast(InverseFactorials[term + 1]));
        }

        cosine *= sign;
        sine *= x * sign;
    }

    // Taylor's series is within 2e-17 on ±π/2 with these terms.
    private static ReadOnlySpan<double> InverseFactorials =>
    [
        1, 1, 1 / 2d, 1 / 6d, 1 / 24d, 1 / 120d, 1 / 720d, 1 / 5040d, 1 / 40320d, 1 / 362880d, 1 / 3628800d, 1 / 39916800d,
        1 / 479001600d, 1 / 6227020800d, 1 / 87178291200d, 1 / 1307674368000d, 1 / 20922789888000d, 1 / 355687428096000d,
        1 / 6402373705728000d, 1 / 121645100408832000d, 1 / 2432902008176640000d, 1 / 51090942171709440000d,
    ];

    [MethodImpl(Inline)]
    private static TW Horner(TW sum, TW square, float coefficient) => TW.MultiplyAdd(sum, square, TW.Broadcast(coefficient));
}
