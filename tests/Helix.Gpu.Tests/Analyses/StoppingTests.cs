using Helix.Gpu.Analysis;
using Helix.Gpu.Threading;
using Helix.Gpu.Workflows;

namespace Helix.Gpu.Tests.Analyses;

public sealed class StoppingTests
{
    private static readonly CancellationToken Cancelled = new(canceled: true);

    [Fact]
    public void ClusteringStops()
    {
        using var team = new ThreadTeam(1);
        Assert.ThrowsAny<OperationCanceledException>(() => KMeans.Cluster(new([0.0, 1, 5, 6], 1), 2, 0, team, Cancelled));
    }

    [Fact]
    public void OnePairOfPathsStops()
    {
        PathPoint[] path = [new(0, 0), new(1, 1)];
        Assert.ThrowsAny<OperationCanceledException>(() => PathComparison.Frechet(path, path, Cancelled));
    }

    [Fact]
    public void CuttingWindowsStops()
    {
        double[][] trains = [[0.1, 0.5], [0.2, 0.9]];
        using var recording = Recording.Of(trains);
        var settings = new TrialSettings { Window = (0, 1), Sliding = (0.1, 0.1), Cancellation = Cancelled };
        Assert.ThrowsAny<OperationCanceledException>(() => recording.Trials(settings));
    }
}
