using static Helix.Gpu.Kernels.Jit.Compile;

namespace Helix.Gpu.Analysis;

/// <summary>
/// Eigenpairs of a symmetric tridiagonal matrix, by QL iteration with implicit shifts. A test of convergence needs only the
/// vectors' last entries, which cost O(n²); MathNet's solver always takes O(n³).
/// </summary>
internal static class Tridiagonal
{
    /// <summary>The pairs of largest magnitude, in falling order.</summary>
    /// <param name="diagonal">n entries.</param>
    /// <param name="beside">Entry i joins rows i and i + 1. The last is ignored.</param>
    /// <param name="wanted">At most this many.</param>
    /// <param name="entries">How many of each vector's last entries to work out.</param>
    public static List<Eigenpair> Leading(List<double> diagonal, List<double> beside, int wanted, int entries)
    {
        double[] values = [.. diagonal], off = [.. beside];
        double[][] vectors = new double[values.Length][];
        for (int at = 0; at < values.Length; at++)
        {
            vectors[at] = new double[entries];
        }

        for (int entry = 0; entry < entries; entry++)
        {
            vectors[values.Length - entries + entry][entry] = 1;
        }

        Diagonalise(values, off, vectors);
        return [.. vectors.Select((vector, at) => new Eigenpair(values[at], vector)).OrderByDescending(pair => Math.Abs(pair.Value)).Take(wanted)];
    }

    [MethodImpl(Hot)]
    private static void Diagonalise(double[] values, double[] off, double[][] vectors)
    {
        double size = 0;
        off[^1] = 0;
        for (int at = 0; at < values.Length; at++)
        {
            size = Math.Max(size, Math.Abs(values[at]) + Math.Abs(off[at]));
        }

        for (int top = 0; top < values.Length;)
        {
            int bottom = top;
            while (Math.Abs(off[bottom]) > 2e-16 * size)
            {
                bottom++;
            }

            if (bottom == top)
            {
                top++;
            }
            else
            {
                Sweep(values, off, vectors, top, bottom);
            }
        }
    }

    /// <summary>Chases the bulge of Wilkinson's shift up an unreduced block.</summary>
    [MethodImpl(Hot)]
    private static void Sweep(double[] values, double[] off, double[][] vectors, int top, int bottom)
    {
        double gap = (values[top + 1] - values[top]) / (2 * off[top]);
        double pivot = values[bottom] - values[top] + off[top] / (gap + Math.CopySign(Math.Sqrt(gap * gap + 1), gap));
        double sine = 1, cosine = 1, moved = 0;
        for (int row = bottom - 1; row >= top; row--)
        {
            double bulge = sine * off[row], kept = cosine * off[row], length = off[row + 1] = Math.Sqrt(bulge * bulge + pivot * pivot);
            if (length == 0)
            {
                (values[row + 1], off[bottom]) = (values[row + 1] - moved, 0);
                return;
            }

            (sine, cosine) = (bulge / length, pivot / length);
            double lower = values[row + 1] - moved, mixed = (values[row] - lower) * sine + 2 * cosine * kept;
            moved = sine * mixed;
            (values[row + 1], pivot) = (lower + moved, cosine * mixed - kept);
            double[] a = vectors[row], b = vectors[row + 1];
            for (int entry = 0; entry < a.Length; entry++)
            {
                (a[entry], b[entry]) = (cosine * a[entry] - sine * b[entry], sine * a[entry] + cosine * b[entry]);
            }
        }

        (values[top], off[top], off[bottom]) = (values[top] - moved, pivot, 0);
    }
}
