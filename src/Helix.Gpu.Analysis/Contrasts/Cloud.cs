using static Helix.Gpu.Kernels.Jit.Compile;

namespace Helix.Gpu.Analysis;

/// <summary>Sums of some observations' coordinates and of their products. Each lane is a helix.</summary>
internal struct Moments
{
    public Vector<double> X;
    public Vector<double> Y;
    public Vector<double> XX;
    public Vector<double> XY;
    public Vector<double> YY;

    [MethodImpl(Inline)]
    public void Add(Vector<double> x, Vector<double> y)
    {
        X += x;
        Y += y;
        XX = Vector.MultiplyAddEstimate(x, x, XX);
        XY = Vector.MultiplyAddEstimate(x, y, XY);
        YY = Vector.MultiplyAddEstimate(y, y, YY);
    }

    [MethodImpl(Inline)]
    public void Remove(in Moments part)
    {
        X -= part.X;
        Y -= part.Y;
        XX -= part.XX;
        XY -= part.XY;
        YY -= part.YY;
    }
}

/// <summary>The mean of one label's observations, and the covariance of that mean. Each lane is a helix.</summary>
internal readonly struct Cloud
{
    public readonly Vector<double> X;
    public readonly Vector<double> Y;
    public readonly Vector<double> XX;
    public readonly Vector<double> XY;
    public readonly Vector<double> YY;
    public readonly int Count;

    [MethodImpl(Inline)]
    public Cloud(in Moments sums, int count)
    {
        double perObservation = 1.0 / count;
        double toCovariance = perObservation / (count - 1);
        X = sums.X * perObservation;
        Y = sums.Y * perObservation;
        XX = (sums.XX - sums.X * X) * toCovariance;
        XY = (sums.XY - sums.X * Y) * toCovariance;
        YY = (sums.YY - sums.Y * Y) * toCovariance;
        Count = count;
    }
}

/// <summary>For each coordinate, the square of the least difference that is more than rounding.</summary>
internal readonly struct Floor(Vector<double> x, Vector<double> y)
{
    public readonly Vector<double> X = x;
    public readonly Vector<double> Y = y;
}
