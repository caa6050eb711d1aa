using static Helix.Gpu.Kernels.Jit.Compile;

namespace Helix.Gpu.Analysis;

/// <summary>
/// A walk's tail beyond the joint, where a near form ends. With K(λ) = Σ log I₀(aλ) and K′(λ) = r, the saddlepoint
/// approximation is exp(K − λr)·√(r/(λK″)). It is scaled to meet the near form.
/// </summary>
internal sealed class FarTail
{
    public const double Joint = 5e-5;

    private const double LeastLog = -690;
    private const int MostNewtonSteps = 60, Bisections = 20;

    // Even a walk of countless steps is past the joint at this many times Σa², squared.
    private const double PastJointInSquares = 11;

    // Squares count as equal if they agree in the exponent and three more bits of a float, so steps within 6 %.
    private const int DroppedBits = 20;

    private readonly (double Count, double Squares)[] histogram = new (double, double)[1 << (31 - DroppedBits)];
    private readonly List<(double Step, double Count)> bins = [];
    private double reach;
    private double squares;
    private double logScale;

    /// <summary>Takes a walk of the given steps, each taken so many times, and joins it to its near form.</summary>
    [MethodImpl(Hot)]
    public void Load(ReadOnlySpan<double> squaredSteps, double repeats, INearTail near)
    {
        Bin(squaredSteps, repeats);
        double inside = 0, outside = Math.Min(reach, Math.Sqrt(PastJointInSquares * squares)), tailInside = 1;
        for (int bisection = 0; bisection < Bisections; bisection++)
        {
            double middle = (inside + outside) / 2, tail = 0;
            near.Tails(new(in middle), new(ref tail));
            if (tail >= Joint)
            {
                inside = middle;
                tailInside = tail;
            }
            else
            {
                outside = middle;
            }
        }

        logScale = Math.Log(tailInside) - LogSaddlepoint(inside);
    }

    /// <summary>P(distance ≥ r), never below 1e-300.</summary>
    public double Tail(double r) => Math.Min(Joint, Math.Exp(Math.Max(logScale + LogSaddlepoint(r), LeastLog)));

    [MethodImpl(Hot)]
    private void Bin(ReadOnlySpan<double> squaredSteps, double repeats)
    {
        int first = histogram.Length, last = 0;
        foreach (double square in squaredSteps)
        {
            if (square > 0)
            {
                int bin = BitConverter.SingleToInt32Bits((float)square) >> DroppedBits;
                histogram[bin].Count += repeats;
                histogram[bin].Squares += repeats * square;
                first = Math.Min(first, bin);
                last = Math.Max(last, bin);
            }
        }

        bins.Clear();
        reach = squares = 0;
        for (int bin = first; bin <= last; bin++)
        {
            var (count, sum) = histogram[bin];
            histogram[bin] = default;
            if (count > 0)
            {
                double step = Math.Sqrt(sum / count);
                bins.Add((step, count));
                reach += count * step;
                squares += sum;
            }
        }
    }

    /// <summary>K′ is concave and this first tilt is too small, so Newton's method climbs straight to the saddlepoint.</summary>
    [MethodImpl(Hot)]
    private double LogSaddlepoint(double r)
    {
        r = Math.Min(r, reach * (1 - 1e-7));
        double tilt = 2 * r / squares;
        var cumulants = WalkCumulants.At(bins, tilt);
        for (int step = 0; step < MostNewtonSteps && r - cumulants.Slope > 1e-6 * tilt * cumulants.Curvature; step++)
        {
            tilt += (r - cumulants.Slope) / cumulants.Curvature;
            cumulants = WalkCumulants.At(bins, tilt);
        }

        return cumulants.Value - tilt * r + 0.5 * Math.Log(r / (tilt * cumulants.Curvature));
    }
}
