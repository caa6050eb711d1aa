using Helix.Gpu.Kernels.Simd;
using static Helix.Gpu.Kernels.Jit.Compile;

namespace Helix.Gpu.Analysis;

/// <summary>
/// The distance that a planar walk of given steps, in random directions, ends from its start. The many like steps are
/// taken together by a saddlepoint approximation. A few, or outsized ones, are then added one by one by quadrature.
/// It suits any steps, but its table takes up to milliseconds.
/// </summary>
internal sealed class RandomWalk
{
    private const double LeastLog = -690;

    // The saddlepoint is good to a few per cent once no step has more than this share of the squared length.
    private const double LargestShare = 1 / 7.5;
    private const int MostSingleSteps = 40, EvenPoints = 160, EdgePoints = 24, Nodes = 40;

    // log P(distance ≥ r) is tabulated against −log(1 − r/reach): near the full reach it is a power law, so a straight line.
    private readonly double reach;
    private readonly double[] radii;
    private readonly double[] abscissas;
    private readonly double[] logTails;

    private RandomWalk(double reach, double[] radii, double[] logTails)
    {
        this.reach = reach;
        this.radii = radii;
        this.logTails = logTails;
        abscissas = Array.ConvertAll(radii, Abscissa);
    }

    public static RandomWalk OfUnitSteps(long count) => count * LargestShare < 1 ? Of([.. Enumerable.Repeat(1.0, (int)count)]) : Bulk([(1, count)]);

    /// <summary>Sorts the steps.</summary>
    [MethodImpl(Hot)]
    public static RandomWalk Of(Span<double> steps)
    {
        steps.Sort();

        // Steps this small are rounding left by phasors that cancel.
        int first = 0, end = steps.Length;
        while (first < end && steps[first] <= 1e-6 * steps[^1])
        {
            first++;
        }

        if (first == end)
        {
            return new(0, [0], [0]);
        }

        double squares = VectorMath.Dot(steps[first..], steps[first..]);
        for (; end > first + 1 && steps.Length - end < MostSingleSteps && steps[end - 1] * steps[end - 1] > LargestShare * squares; end--)
        {
            squares = VectorMath.Dot(steps[first..(end - 1)], steps[first..(end - 1)]);
        }

        var walk = end == first + 1 ? new(steps[first], [steps[first]], [0]) : Bulk(Binned(steps[first..end]));
        foreach (double step in steps[end..])
        {
            walk = walk.Then(step);
        }

        return walk;
    }

    /// <summary>P(distance ≥ r), never below 1e-300.</summary>
    public double Tail(double r) => Math.Exp(LogTail(r));

    /// <summary>Steps within 4 % of each other count as equal, with their squares kept.</summary>
    private static List<(double Step, double Count)> Binned(ReadOnlySpan<double> sorted)
    {
        var bins = new List<(double, double)>();
        for (int count; !sorted.IsEmpty; sorted = sorted[count..])
        {
            for (count = 1; count < sorted.Length && sorted[count] <= 1.04 * sorted[0];)
            {
                count++;
            }

            bins.Add((Math.Sqrt(VectorMath.Dot(sorted[..count], sorted[..count]) / count), count));
        }

        return bins;
    }

    /// <summary>
    /// With K(λ) = Σ log I₀(aλ), the distance is r = K′(λ) and its density in λ is proportional to √(λ·K′·K″)·exp(K − λK′).
    /// That is integrated from the far end and normalised.
    /// </summary>
    [MethodImpl(Hot)]
    private static RandomWalk Bulk(List<(double Step, double Count)> bins)
    {
        double reach = bins.Sum(bin => bin.Step * bin.Count), unit = 1 / Math.Sqrt(bins.Sum(bin => bin.Step * bin.Step * bin.Count) / 2);
        List<double> tilts = [0], radii = [0], logDensities = [double.NegativeInfinity];
        do
        {
            double tilt = tilts[^1] + Math.Max(0.1 * unit, 0.05 * tilts[^1]);
            var (k, slope, curvature) = WalkCumulants.At(bins, tilt);
            tilts.Add(tilt);
            radii.Add(slope);
            logDensities.Add(k - tilt * slope + 0.5 * Math.Log(tilt * slope * curvature / (unit * unit)));
        }
        while (logDensities[^1] > LeastLog && radii[^1] < reach * (1 - 1e-6));

        // Between points, and past the last, the density is taken to be exponential. Logarithms keep it from underflowing.
        double[] logTails = new double[tilts.Count];
        logTails[^1] = logDensities[^1] + Math.Log((tilts[^1] - tilts[^2]) / Math.Max(logDensities[^2] - logDensities[^1], 1e-3));
        for (int at = tilts.Count - 2; at >= 0; at--)
        {
            double fall = logDensities[at] - logDensities[at + 1], width = tilts[at + 1] - tilts[at];
            double logPiece = logDensities[at + 1] + Math.Log(width * (at == 0 ? 0.5 : Math.Abs(fall) < 1e-6 ? 1 : (Math.Exp(fall) - 1) / fall));
            logTails[at] = logPiece + Math.Log(1 + Math.Exp(logTails[at + 1] - logPiece));
        }

        return new(reach, [.. radii], [.. logTails.Select(logTail => logTail - logTails[0])]);
    }

    private double Abscissa(double r) => r < 1e-5 * reach ? r / reach * (1 + r / reach / 2) : -Math.Log(1 - r / reach);

    [MethodImpl(Hot)]
    private double LogTail(double r)
    {
        if (r <= radii[0] || r >= reach)
        {
            return r <= radii[0] ? 0 : LeastLog;
        }

        int low = 0;
        for (int high = radii.Length - 1; high - low > 1;)
        {
            int middle = (low + high) >> 1;
            (low, high) = radii[middle] <= r ? (middle, high) : (low, middle);
        }

        double share = (Abscissa(r) - abscissas[low]) / (abscissas[low + 1] - abscissas[low]);
        return Math.Clamp(logTails[low] + share * (logTails[low + 1] - logTails[low]), LeastLog, 0);
    }

    /// <summary>This walk and one more step.</summary>
    [MethodImpl(Hot)]
    private RandomWalk Then(double step)
    {
        // Beyond its last point the old tail is negligible, or it ends at the old reach.
        double farthest = logTails[^1] > LeastLog + 50 ? reach : radii[^1];
        double low = Math.Max(0, step - farthest), high = step + farthest;
        double[] points = new double[EvenPoints + EdgePoints], logs = new double[points.Length];
        points[0] = low;
        for (int at = 1; at < points.Length; at++)
        {
            // Evenly, and then ever closer to the end.
            const int Joint = EvenPoints - 4;
            double r = points[at] = high - (high - low) * (at <= Joint ? EvenPoints - at : 4 * Math.Pow(0.65, at - Joint)) / EvenPoints;
            logs[at] = Math.Min(Math.Max(Math.Log(TailAfter(step, r, farthest)), LeastLog), logs[at - 1]);
        }

        return new(reach + step, points, logs);
    }

    /// <summary>Sums, over this walk's distances, the share of directions in which the step ends at r or beyond.</summary>
    [MethodImpl(Inline)]
    private double TailAfter(double step, double r, double farthest)
    {
        double Share(double from) => 2 / Math.PI * Math.Asin(Math.Sqrt(Math.Clamp((from + step - r) * (from + step + r) / (4 * from * step), 0, 1)));
        if (radii.Length == 1)
        {
            return Share(reach);
        }

        // From nearer than |r − step|, or farther than r + step, the direction makes no difference.
        double first = Math.Max(Math.Abs(r - step), radii[0]), width = Math.Min(r + step, farthest) - first;
        double above = Tail(first), tail = step > r ? 1 - above : 0;
        for (int node = 0; node < Nodes && width > 0; node++)
        {
            // Nodes crowd towards the start, where a steep tail has all its weight.
            double beyond = Tail(first + width * (node + 1) * (node + 1) / (Nodes * Nodes));
            tail += (above - beyond) * Share(first + width * (node + 0.5) * (node + 0.5) / (Nodes * Nodes));
            above = beyond;
        }

        return tail + above;
    }
}
