namespace Helix.Gpu.Analysis;

/// <summary>A difference of timing in one helix.</summary>
/// <param name="Column">Of the fingerprints.</param>
/// <param name="Pair">An index into <see cref="Contrast.Pairs"/>.</param>
/// <param name="P">Corrected over all pairs and helices.</param>
/// <param name="Distance">Mahalanobis's, between the two labels' means, in pooled standard deviations of single windows.</param>
internal sealed record TimingFinding(int Column, int Pair, double P, double Distance)
{
    /// <param name="fingerprints">Of all rows.</param>
    /// <param name="column">The helix.</param>
    /// <param name="firstRows">Of one label.</param>
    /// <param name="secondRows">Of the other.</param>
    /// <param name="resolution">No spread counts as less, which keeps the distance finite without noise.</param>
    public static double DistanceBetween(FingerprintSet fingerprints, int column, int[] firstRows, int[] secondRows, double resolution)
    {
        var read = new ComplexSingle[1];
        Complex ValueOf(int row)
        {
            fingerprints.Read(row, column, read);
            return read[0].ToComplex();
        }

        Complex[] first = Array.ConvertAll(firstRows, ValueOf), second = Array.ConvertAll(secondRows, ValueOf);
        Complex firstMean = first.Aggregate(Complex.Add) / first.Length, secondMean = second.Aggregate(Complex.Add) / second.Length;
        Complex[] residuals = [.. first.Select(value => value - firstMean), .. second.Select(value => value - secondMean)];
        int freedom = residuals.Length - 2;
        double xx = residuals.Sum(value => value.Real * value.Real) / freedom + resolution * resolution;
        double xy = residuals.Sum(value => value.Real * value.Imaginary) / freedom;
        double yy = residuals.Sum(value => value.Imaginary * value.Imaginary) / freedom + resolution * resolution;
        double dx = firstMean.Real - secondMean.Real;
        double dy = firstMean.Imaginary - secondMean.Imaginary;
        return Math.Sqrt(Math.Max(0, (yy * dx * dx - 2 * xy * dx * dy + xx * dy * dy) / (xx * yy - xy * xy)));
    }
}
