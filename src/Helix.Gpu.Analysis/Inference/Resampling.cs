namespace Helix.Gpu.Analysis;

/// <summary>What all resampling tests share.</summary>
internal static class Resampling
{
    public const int Draws = 999;

    /// <summary>Cuts some consecutive things as evenly as can be into stretches of at least this size, or else into one.</summary>
    public static Range[] Stretches(int count, int leastSize)
    {
        var stretches = new Range[Math.Max(1, count / leastSize)];
        var (size, longer) = Math.DivRem(count, stretches.Length);
        for (int stretch = 0; stretch < stretches.Length; stretch++)
        {
            int first = stretch * size + Math.Min(stretch, longer);
            stretches[stretch] = first..(first + size + (stretch < longer ? 1 : 0));
        }

        return stretches;
    }
}

/// <summary>A statistic's value in each draw of a resampling test.</summary>
internal sealed class NullDistribution
{
    private readonly double[] sorted;
    private readonly double slack;

    /// <param name="draws">Larger is stronger evidence.</param>
    /// <param name="slack">A draw this little below the observed value, relative to it, ties with it. Single-precision sums need about 1e-5.</param>
    public NullDistribution(IEnumerable<double> draws, double slack = 1e-9)
    {
        // A draw that could not be computed counts against a discovery.
        sorted = [.. draws.Select(value => double.IsNaN(value) ? double.PositiveInfinity : value).Order()];
        this.slack = slack;
    }

    /// <summary>(1 + #{draws ≥ seen}) / (1 + draws). It is 1 for NaN.</summary>
    public double P(double seen)
    {
        double reach = double.IsInfinity(seen) ? seen : seen - slack * Math.Abs(seen);
        int below = 0;
        for (int above = sorted.Length; below < above;)
        {
            int middle = (below + above) >>> 1;
            (below, above) = sorted[middle] < reach ? (middle + 1, above) : (below, middle);
        }

        return (1.0 + sorted.Length - below) / (1 + sorted.Length);
    }
}
