using static Helix.Gpu.Kernels.Jit.Compile;

namespace Helix.Gpu.Analysis;

/// <summary>How strongly two labels' clouds differ, from 0.</summary>
internal interface IEvidence
{
    /// <summary>
    /// Whether a helix takes both coordinates of a lane. Otherwise the first coordinates hold some helices, and the second the next.
    /// </summary>
    static abstract bool IsComplex { get; }

    /// <summary>Of one of the helices that the clouds hold.</summary>
    static abstract double Of(in Cloud first, in Cloud second, in Floor floor, int helix);

    /// <summary>The larger of the best so far and the evidence of any helix. A cheap bound rules most of them out.</summary>
    static abstract double Raise(double best, in Cloud first, in Cloud second, in Floor floor);
}

/// <summary>−log p of Hotelling's T² with unequal covariances (Krishnamoorthy and Yu). It is never above T² / 2.</summary>
internal readonly struct MeanEvidence : IEvidence
{
    public static bool IsComplex => true;

    [MethodImpl(Hot)]
    public static double Of(in Cloud first, in Cloud second, in Floor floor, int helix)
    {
        double dx = first.X[helix] - second.X[helix];
        double dy = first.Y[helix] - second.Y[helix];
        double gapSquared = dx * dx + dy * dy;
        double least = floor.X[helix] + floor.Y[helix];
        if (gapSquared <= least)
        {
            return 0;
        }

        double xx = first.XX[helix] + second.XX[helix];
        double xy = first.XY[helix] + second.XY[helix];
        double yy = first.YY[helix] + second.YY[helix];
        double determinant = xx * yy - xy * xy;
        if (determinant <= least * (xx + yy + least))
        {
            return OnALine(gapSquared, first, second, least, helix);
        }

        double Share(in Cloud own)
        {
            double trace = (own.XX[helix] * yy - 2 * own.XY[helix] * xy + own.YY[helix] * xx) / determinant;
            double ownDeterminant = own.XX[helix] * own.YY[helix] - own.XY[helix] * own.XY[helix];
            return 2 * (trace * trace - ownDeterminant / determinant) / (own.Count - 1);
        }

        double tSquared = (yy * dx * dx - 2 * xy * dx * dy + xx * dy * dy) / determinant;
        double freedom = 6 / (Share(first) + Share(second));
        return (freedom - 1) / 2 * Math.Log(1 + tSquared / freedom);
    }

    [MethodImpl(Inline)]
    public static double Raise(double best, in Cloud first, in Cloud second, in Floor floor)
    {
        Vector<double> dx = first.X - second.X, dy = first.Y - second.Y;
        Vector<double> xx = first.XX + second.XX, xy = first.XY + second.XY, yy = first.YY + second.YY;
        var least = floor.X + floor.Y;
        var gapSquared = dx * dx + dy * dy;
        var determinant = xx * yy - xy * xy;
        var spread = xx + yy + least;
        var isFlat = Vector.LessThanOrEqual(determinant, least * spread);
        var numerator = Vector.ConditionalSelect(isFlat, gapSquared, yy * dx * dx - 2 * xy * dx * dy + xx * dy * dy);
        var denominator = Vector.ConditionalSelect(isFlat, spread, determinant);
        var mayRaise = Vector.GreaterThan(numerator, denominator * (1.999 * best)) & Vector.GreaterThan(gapSquared, least);
        return mayRaise == Vector<long>.Zero ? best : RaiseExactly(best, first, second, floor, mayRaise);
    }

    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    private static double RaiseExactly(double best, in Cloud first, in Cloud second, in Floor floor, Vector<long> mayRaise)
    {
        for (int helix = 0; helix < Vector<double>.Count; helix++)
        {
            best = mayRaise[helix] == 0 ? best : Math.Max(best, Of(first, second, floor, helix));
        }

        return best;
    }

    /// <summary>
    /// Welch's test, for a helix that is real or free of noise. (1 + t²/ν)^(−ν/2) bounds its p from above,
    /// so that such a helix does not crowd the others out of a draw's maximum.
    /// </summary>
    [MethodImpl(Hot)]
    private static double OnALine(double gapSquared, in Cloud first, in Cloud second, double least, int helix)
    {
        double ofFirst = first.XX[helix] + first.YY[helix] + least / 2;
        double ofSecond = second.XX[helix] + second.YY[helix] + least / 2;
        double variance = ofFirst + ofSecond;
        double freedom = variance * variance / (ofFirst * ofFirst / (first.Count - 1) + ofSecond * ofSecond / (second.Count - 1));
        return freedom / 2 * Math.Log(1 + gapSquared / variance / freedom);
    }
}

/// <summary>The square of Welch's t.</summary>
internal readonly struct WelchEvidence : IEvidence
{
    public static bool IsComplex => false;

    [MethodImpl(Hot)]
    public static double Of(in Cloud first, in Cloud second, in Floor floor, int helix) => helix < Vector<double>.Count
        ? TSquared(first.X - second.X, first.XX + second.XX, floor.X)[helix]
        : TSquared(first.Y - second.Y, first.YY + second.YY, floor.Y)[helix - Vector<double>.Count];

    [MethodImpl(Inline)]
    public static double Raise(double best, in Cloud first, in Cloud second, in Floor floor)
    {
        var ofX = TSquared(first.X - second.X, first.XX + second.XX, floor.X);
        var ofY = TSquared(first.Y - second.Y, first.YY + second.YY, floor.Y);
        var larger = Vector.MaxNative(ofX, ofY);
        if (Vector.GreaterThanAny(larger, new(best)))
        {
            for (int lane = 0; lane < Vector<double>.Count; lane++)
            {
                best = Math.Max(best, larger[lane]);
            }
        }

        return best;
    }

    [MethodImpl(Inline)]
    private static Vector<double> TSquared(Vector<double> gap, Vector<double> variance, Vector<double> least) =>
        Vector.ConditionalSelect(Vector.GreaterThan(gap * gap, least), gap * gap / (variance + least), Vector<double>.Zero);
}
