using static Helix.Gpu.Kernels.Jit.Compile;

namespace Helix.Gpu.Analysis;

/// <summary>Points in a few dimensions, end to end.</summary>
internal readonly struct Points(double[] coordinates, int dimensions)
{
    public int Count => coordinates.Length / dimensions;

    public int Dimensions => dimensions;

    public Span<double> this[int point] => coordinates.AsSpan(point * dimensions, dimensions);

    [MethodImpl(Inline)]
    public static double SquaredDistance(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        double sum = 0;
        for (int axis = 0; axis < a.Length; axis++)
        {
            sum += (a[axis] - b[axis]) * (a[axis] - b[axis]);
        }

        return sum;
    }

    /// <summary>The mean of each group; NaN for an empty one. Points of group −1 are left out.</summary>
    [MethodImpl(Hot)]
    public Points Centroids(int[] groupOf, int groups)
    {
        double[] sums = new double[groups * dimensions];
        int[] sizes = new int[groups];
        for (int point = 0; point < groupOf.Length; point++)
        {
            for (int axis = 0; groupOf[point] >= 0 && axis < dimensions; axis++)
            {
                sums[groupOf[point] * dimensions + axis] += coordinates[point * dimensions + axis];
                sizes[groupOf[point]] += axis == 0 ? 1 : 0;
            }
        }

        for (int at = 0; at < sums.Length; at++)
        {
            sums[at] /= sizes[at / dimensions];
        }

        return new(sums, dimensions);
    }

    /// <summary>The closest of these points, the first of equals. NaN points are never chosen.</summary>
    [MethodImpl(Inline)]
    public (int Index, double SquaredDistance) Nearest(ReadOnlySpan<double> to)
    {
        (int Index, double SquaredDistance) best = (0, double.PositiveInfinity);
        for (int point = 0, count = Count; point < count; point++)
        {
            double square = SquaredDistance(this[point], to);
            best = square < best.SquaredDistance ? (point, square) : best;
        }

        return best;
    }
}
