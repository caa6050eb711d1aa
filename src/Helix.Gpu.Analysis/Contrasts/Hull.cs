using static Helix.Gpu.Kernels.Jit.Compile;

namespace Helix.Gpu.Analysis;

/// <summary>The convex hull of a cloud, which may be a segment or a point.</summary>
internal sealed class Hull
{
    /// <summary>Gift wrapping: a cloud of centroids has about a dozen corners. Most points are first ruled out by lying well inside.</summary>
    [MethodImpl(Hot)]
    public Hull(ReadOnlySpan<Vector2> cloud)
    {
        Vector2 left = cloud[0], right = left, bottom = left, top = left;
        foreach (var point in cloud)
        {
            left = point.X < left.X || (point.X == left.X && point.Y < left.Y) ? point : left;
            right = point.X > right.X ? point : right;
            bottom = point.Y < bottom.Y ? point : bottom;
            top = point.Y > top.Y ? point : top;
        }

        var outer = new List<Vector2>(128);
        foreach (var point in cloud)
        {
            if (!(Turn(left, bottom, point) > 0 & Turn(bottom, right, point) > 0 & Turn(right, top, point) > 0 & Turn(top, left, point) > 0))
            {
                outer.Add(point);
            }
        }

        for (var corner = left; Corners.Count == 0 || (corner != left && Corners.Count <= outer.Count);)
        {
            Corners.Add(corner);
            var next = corner;
            foreach (var point in CollectionsMarshal.AsSpan(outer))
            {
                double turn = Turn(corner, next, point);
                next = turn < 0 || (turn == 0 && Vector2.DistanceSquared(corner, point) > Vector2.DistanceSquared(corner, next)) ? point : next;
            }

            corner = next;
        }
    }

    /// <summary>Anticlockwise.</summary>
    public List<Vector2> Corners { get; } = [];

    /// <summary>Whether some direction shows a gap wider than the least. Edges' normals suffice, but for points and segments in line.</summary>
    [MethodImpl(Hot)]
    public bool IsApartFrom(Hull other, double least) =>
        Gap(other, other.Corners[0] - Corners[0]) > least || HasEdgeFacing(other, least) || other.HasEdgeFacing(this, least);

    [MethodImpl(Inline)]
    private static double Turn(Vector2 from, Vector2 to, Vector2 point) =>
        ((double)to.X - from.X) * ((double)point.Y - from.Y) - ((double)to.Y - from.Y) * ((double)point.X - from.X);

    [MethodImpl(Hot)]
    private bool HasEdgeFacing(Hull other, double least)
    {
        for (int corner = 0; corner < Corners.Count; corner++)
        {
            var edge = Corners[(corner + 1) % Corners.Count] - Corners[corner];
            if (Gap(other, new(edge.Y, -edge.X)) > least)
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>How far the other hull lies beyond this one in a direction; NaN for no direction.</summary>
    [MethodImpl(Hot)]
    private double Gap(Hull other, Vector2 direction)
    {
        double mine = double.NegativeInfinity, theirs = double.PositiveInfinity, x = direction.X, y = direction.Y;
        foreach (var corner in CollectionsMarshal.AsSpan(Corners))
        {
            mine = double.MaxNative(mine, corner.X * x + corner.Y * y);
        }

        foreach (var corner in CollectionsMarshal.AsSpan(other.Corners))
        {
            theirs = double.MinNative(theirs, corner.X * x + corner.Y * y);
        }

        return (theirs - mine) / Math.Sqrt(x * x + y * y);
    }
}
