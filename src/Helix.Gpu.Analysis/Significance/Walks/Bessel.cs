using static Helix.Gpu.Kernels.Jit.Compile;

namespace Helix.Gpu.Analysis;

/// <summary>The Bessel functions of a walk, for x ≥ 0. MathNet's take microseconds a call, and its I₀ overflows past 700.</summary>
internal static class Bessel
{
    private const int PointsPerUnit = 16;
    private const int TableEnd = 32;

    /// <summary>Within 1e-7.</summary>
    [MethodImpl(Inline)]
    public static double J0(double x) => x < TableEnd ? Interpolate(Tables.J0, x) : Asymptotic(0, x);

    /// <summary>Within 1e-7.</summary>
    [MethodImpl(Inline)]
    public static double J1(double x) => x < TableEnd ? Interpolate(Tables.J1, x) : Asymptotic(1, x);

    /// <summary>The zeros of J₀, counted from 1: McMahon's estimate, and two steps of Newton's method.</summary>
    public static double ZeroOfJ0(int number)
    {
        double phase = (number - 0.25) * Math.PI;
        double zero = phase + 1 / (8 * phase);
        zero += J0(zero) / J1(zero);
        return zero + J0(zero) / J1(zero);
    }

    /// <summary>log I₀(x), A = I₁/I₀ and A′. Far out, A′ has a series of its own, since it would cancel.</summary>
    [MethodImpl(Inline)]
    public static (double LogBessel, double Ratio, double RatioSlope) Modified(double x)
    {
        if (x > 25)
        {
            double u = 1 / x;
            return (
                LogBessel: x - 0.5 * Math.Log(Math.Tau * x) + u * (0.125 + u * (0.0625 + u * 25 / 384)),
                Ratio: 1 - u * (0.5 + u * (0.125 + u * (0.125 + u * 25 / 128))),
                RatioSlope: u * u * (0.5 + u * (0.25 + u * 0.375)));
        }

        double term = 1, aboveOne = 0, first = 1;
        for (int order = 1; term > 1e-12 * aboveOne; order++)
        {
            term *= x * x / (4.0 * order * order);
            aboveOne += term;
            first += term / (order + 1);
        }

        double ratio = x / 2 * first / (1 + aboveOne);
        return (aboveOne < 1e-4 ? aboveOne * (1 - aboveOne / 2) : Math.Log(1 + aboveOne), ratio, 1 - ratio / x - ratio * ratio);
    }

    /// <summary>The cubic through the values and slopes of the two nearest points.</summary>
    [MethodImpl(Inline)]
    private static double Interpolate(Point[] table, double x)
    {
        double position = x * PointsPerUnit;
        int below = double.ConvertToIntegerNative<int>(position);
        double share = position - below;
        Point left = table[below], right = table[below + 1];
        double rise = right.Value - left.Value;
        double cubic = left.Slope + right.Slope - 2 * rise;
        double square = rise - left.Slope - cubic;
        return left.Value + share * (left.Slope + share * (square + share * cubic));
    }

    /// <summary>Hankel's expansion, to the third power of 1/x.</summary>
    [MethodImpl(Hot)]
    private static double Asymptotic(int order, double x)
    {
        double mu = 4 * order * order, step = 1 / (8 * x);
        double first = (mu - 1) * step;
        double second = first * (mu - 9) * step / 2;
        double third = second * (mu - 25) * step / 3;
        var (sine, cosine) = Math.SinCos(x - (2 * order + 1) * Math.PI / 4);
        return Math.Sqrt(16 * step / Math.PI) * ((1 - second) * cosine - (first - third) * sine);
    }

    /// <summary>A value, and its slope times the table's spacing.</summary>
    private readonly record struct Point(double Value, double Slope);

    /// <summary>Made on first use, from J₀(x) = the mean of cos(x·sin θ), on which the midpoint rule converges at once.</summary>
    private static class Tables
    {
        public static readonly Point[] J0 = new Point[TableEnd * PointsPerUnit + 1];
        public static readonly Point[] J1 = new Point[TableEnd * PointsPerUnit + 1];

        private const int Nodes = 16;

        static Tables()
        {
            for (int node = 0; node < Nodes; node++)
            {
                AddNode(Math.Sin((node + 0.5) * Math.PI / (2 * Nodes)));
            }
        }

        private static void AddNode(double rate)
        {
            double spacedRate = rate / PointsPerUnit;
            for (int at = 0; at < J0.Length; at++)
            {
                var (sine, cosine) = Math.SinCos(at * spacedRate);
                J0[at] = new(J0[at].Value + cosine / Nodes, J0[at].Slope - spacedRate * sine / Nodes);
                J1[at] = new(J1[at].Value + rate * sine / Nodes, J1[at].Slope + rate * spacedRate * cosine / Nodes);
            }
        }
    }
}
