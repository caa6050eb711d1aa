using static Helix.Gpu.Kernels.Jit.Compile;

namespace Helix.Gpu.Analysis;

/// <summary>
/// The tail of a walk of many steps: Rayleigh's exp(−z), where z = r²/Σa², with the next two orders of its logarithm.
/// With κ = Σa⁴/(Σa²)² and c = Σa⁶/(Σa²)³, they are −κ(z² − 2z)/4 and c(z³ − 6z² + 6z)/9 − κ²(z³ − 4z² + 3z)/4.
/// </summary>
internal sealed class CumulantTail : INearTail
{
    /// <summary>Up to this κ the form is within 2 %, however the steps make it up.</summary>
    public const double MostUnevenness = 1.0 / 40;

    // Past the joint, and before the cubic can turn.
    private const double LargestZ = 12;

    private readonly double perSquare;
    private readonly double linear;
    private readonly double square;
    private readonly double cubic;

    public CumulantTail(StepMoments moments)
    {
        double kappa = moments.Unevenness;
        double c = moments.Sixth / (moments.Second * moments.Second * moments.Second);
        perSquare = 1 / moments.Second;
        linear = -1 + kappa / 2 + 2 * c / 3 - 3 * kappa * kappa / 4;
        square = -kappa / 4 - 2 * c / 3 + kappa * kappa;
        cubic = c / 9 - kappa * kappa / 4;
    }

    [MethodImpl(Hot)]
    public void Tails(ReadOnlySpan<double> distances, Span<double> tails)
    {
        int lanes = Vector<double>.Count, at = 0;
        for (; at + lanes <= distances.Length; at += lanes)
        {
            Tail(new(distances[at..])).CopyTo(tails[at..]);
        }

        for (; at < distances.Length; at++)
        {
            tails[at] = Tail(new(distances[at]))[0];
        }
    }

    [MethodImpl(Inline)]
    private Vector<double> Tail(Vector<double> r)
    {
        var z = Vector.MinNative(new(LargestZ), r * r * perSquare);
        var logTail = z * (new Vector<double>(linear) + z * (new Vector<double>(square) + z * cubic));
        return Exp(logTail);
    }

    /// <summary>For −20 ≤ x ≤ 0, within 1e-6: Taylor's series of a 128th of it, squared seven times.</summary>
    [MethodImpl(Inline)]
    private static Vector<double> Exp(Vector<double> x)
    {
        var part = x * (1.0 / 128);
        var series = new Vector<double>(1.0 / 24) + part * (new Vector<double>(1.0 / 120) + part * (1.0 / 720));
        series = new Vector<double>(1.0 / 2) + part * (new Vector<double>(1.0 / 6) + part * series);
        var power = Vector<double>.One + part * (Vector<double>.One + part * series);
        var fourth = Square(Square(power));
        var sixteenth = Square(Square(fourth));
        return Square(Square(Square(sixteenth)));
    }

    [MethodImpl(Inline)]
    private static Vector<double> Square(Vector<double> x) => x * x;
}
