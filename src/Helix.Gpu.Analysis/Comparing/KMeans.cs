using Helix.Gpu.Sampling;
using Helix.Gpu.Threading;
using static Helix.Gpu.Kernels.Jit.Compile;

namespace Helix.Gpu.Analysis;

/// <summary>Lloyd's algorithm from several k-means++ starts.</summary>
internal static class KMeans
{
    private const int Starts = 10, MostRounds = 300;

    /// <summary>Each point's cluster, numbered in order of first appearance. With fewer different points than clusters, some stay empty.</summary>
    public static int[] Cluster(Points points, int clusters, int seed, ThreadTeam team, CancellationToken cancellation = default)
    {
        int[][] found = new int[Starts][];
        double[] inertias = new double[Starts];
        team.For(Starts, (start, _) =>
        {
            found[start] = new int[points.Count];
            inertias[start] = Run(points, clusters, new(seed, start), found[start], cancellation);
        });
        int[] best = found[Array.IndexOf(inertias, inertias.Min())], number = new int[clusters];
        for (int point = 0, seen = 0; point < best.Length; point++)
        {
            best[point] = (number[best[point]] > 0 ? number[best[point]] : number[best[point]] = ++seen) - 1;
        }

        return best;
    }

    [MethodImpl(Hot)]
    private static double Run(Points points, int clusters, SeededRandom random, int[] clusterOf, CancellationToken cancellation)
    {
        double[] squares = new double[points.Count];
        double inertia = 0;
        for (int cluster = 0, next = random.Next(points.Count); cluster < clusters; cluster++)
        {
            cancellation.ThrowIfCancellationRequested();
            inertia = 0;
            for (int point = 0; point < squares.Length; point++)
            {
                double square = Points.SquaredDistance(points[point], points[next]);
                (squares[point], clusterOf[point]) = cluster == 0 || square < squares[point] ? (square, cluster) : (squares[point], clusterOf[point]);
                inertia += squares[point];
            }

            next = 0;
            for (double left = random.NextDouble() * inertia; next < squares.Length - 1 && (left -= squares[next]) >= 0;)
            {
                next++;
            }
        }

        for (int round = 0, moved = 1; moved > 0 && round < MostRounds; round++)
        {
            var centroids = points.Centroids(clusterOf, clusters);
            moved = 0;
            inertia = 0;
            for (int point = 0; point < clusterOf.Length; point++)
            {
                cancellation.ThrowIfCancellationRequested();
                var (nearest, square) = centroids.Nearest(points[point]);
                moved += nearest == clusterOf[point] ? 0 : 1;
                inertia += square;
                clusterOf[point] = nearest;
            }
        }

        return inertia;
    }
}
