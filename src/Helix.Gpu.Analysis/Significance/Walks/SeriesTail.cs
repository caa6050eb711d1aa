using static Helix.Gpu.Kernels.Jit.Compile;

namespace Helix.Gpu.Analysis;

/// <summary>
/// The tail of a walk of few or unequal steps a, as a Fourier-Bessel series on a disc of radius L that holds the walk:
/// P(distance &lt; r) = Σ 2r·J₁(jr/L) / (L·j·J₁(j)²) · Π J₀(ja/L), over the zeros j of J₀.
/// </summary>
internal sealed class SeriesTail : INearTail
{
    private const int MostTerms = 1024;

    // The walk leaves a disc of this many times Σa², squared, with a probability of at most e⁻¹⁸.
    private const double DiscInSquares = 18;

    // A bound on what the terms left out add up to. They alternate, so the error is far less.
    private const double Tolerance = FarTail.Joint / 16;

    // Below this J₀ falls and bounds all its later values; above it √(2/πx) does.
    private const double EndOfFall = 1, J0AtEndOfFall = 0.7652;

    private static readonly double[] Zeros = new double[MostTerms];

    private readonly double[] weights = new double[MostTerms];
    private int terms;
    private double radius;

    static SeriesTail()
    {
        for (int term = 0; term < MostTerms; term++)
        {
            Zeros[term] = Bessel.ZeroOfJ0(term + 1);
        }
    }

    /// <summary>False if the series would need more terms than it may have.</summary>
    [MethodImpl(Hot)]
    public bool TryLoad(ReadOnlySpan<double> steps, StepMoments moments, int mostTerms)
    {
        double reach = 0;
        foreach (double step in steps)
        {
            reach += step;
        }

        radius = Math.Min(reach, Math.Sqrt(DiscInSquares * moments.Second));
        mostTerms = Math.Min(mostTerms, MostTerms);
        if (mostTerms == 0 || Remainder(steps, mostTerms) > Tolerance)
        {
            return false;
        }

        terms = Math.Min(8, mostTerms);
        while (terms < mostTerms && Remainder(steps, terms) > Tolerance)
        {
            terms = Math.Min(terms + terms / 2, mostTerms);
        }

        for (int term = 0; term < terms; term++)
        {
            weights[term] = Weight(steps, Zeros[term]);
        }

        return true;
    }

    [MethodImpl(Hot)]
    public void Tails(ReadOnlySpan<double> distances, Span<double> tails)
    {
        for (int at = 0; at < distances.Length; at++)
        {
            double share = Math.Min(distances[at] / radius, 1), sum = 0;
            for (int term = 0; term < terms; term++)
            {
                sum += weights[term] * Bessel.J1(Zeros[term] * share);
            }

            tails[at] = Math.Min(1 - share * sum, 1);
        }
    }

    [MethodImpl(Hot)]
    private double Weight(ReadOnlySpan<double> steps, double zero)
    {
        double frequency = zero / radius, product = 1;
        foreach (double step in steps)
        {
            product *= Bessel.J0(step * frequency);
        }

        double slope = Bessel.J1(zero);
        return 2 * product / (zero * slope * slope);
    }

    /// <summary>The envelope of the last term, times the number of terms.</summary>
    [MethodImpl(Hot)]
    private double Remainder(ReadOnlySpan<double> steps, int count)
    {
        double zero = Zeros[count - 1], frequency = zero / radius, squaredEnvelope = Math.Tau / zero;
        foreach (double step in steps)
        {
            double x = step * frequency;
            double nearBound = 1 - (1 - J0AtEndOfFall) * x * x;
            squaredEnvelope *= x < EndOfFall ? nearBound * nearBound : double.MinNative(J0AtEndOfFall * J0AtEndOfFall, 2 / (Math.PI * x));
        }

        return count * Math.Sqrt(squaredEnvelope);
    }
}
