using Helix.Gpu.Analysis;
using Helix.Gpu.Sampling;
using Helix.Gpu.Tests.Support;

namespace Helix.Gpu.Tests.Analyses;

public sealed class PathTests : CommandTest
{
    [Fact]
    public void AWiderSpreadIsNoPull()
    {
        var labels = new Labels([.. Enumerable.Range(0, 60).Select(trial => $"{trial % 2}")]);
        var places = Enumerable.Range(0, 60).Select(trial => new ComplexSingle(trial < 20 ? 1 : trial % 2, 0.001f * trial));
        var comparison = Comparison.Of(new(places.ToArray(), [1]), labels);
        PathComparison Measure(int seed)
        {
            var random = new SeededRandom(seed);
            PathPoint[] PathOf(int label) => [.. Enumerable.Range(0, 6).Select(step => new PathPoint(random.NextGaussian() / (1 + 9 * label), step))];
            return PathComparison.Of(comparison, labels, Array.ConvertAll(labels.Of, PathOf));
        }

        PathComparison[] results = [.. Enumerable.Range(0, 20).Select(Measure)];
        Assert.InRange(results.Count(result => result.P > 0.05), 16, 20);
        Assert.InRange(results.Count(result => result.PWilcoxon <= 0.05), 10, 20);
    }

    [Fact]
    public void RecordingsThatAreTooSmallAloneArePooled()
    {
        var (first, second) = (WriteRecording("first", stray: 0), WriteRecording("second", stray: 3));
        string[] both = ["paths", first.Spikes, second.Spikes, "--label", "side", "--paths", first.Paths, "--paths", second.Paths];
        Assert.InRange((double)Run("paths", first.Spikes, "--label", "side", "--paths", first.Paths)["p"]!, 0.08, 0.18);
        Assert.Contains("cannot reach", Errors, StringComparison.Ordinal);

        // One of 8 trials in each recording: 1 in 64.
        var pooled = Run(both);
        Assert.InRange((double)pooled["p"]!, 0.005, 0.03);
        Assert.Equal((2, 32), ((int)pooled["recordings"]!, (int)pooled["trials"]!));
        Assert.Equal([0, 3], pooled["misclustered_rows"]!.AsArray().Select(row => (int)row!));
        Assert.Equal([0, 1], pooled["misclustered_recordings"]!.AsArray().Select(recording => (int)recording!));
        AssertRefused("one for each input", [.. both, "--paths", first.Paths]);
        AssertRefused("given twice", "paths", first.Spikes, first.Spikes, "--label", "side", "--paths", first.Paths, "--paths", first.Paths);
    }

    private (string Spikes, string Paths) WriteRecording(string name, int stray)
    {
        int[] sides = [.. Enumerable.Range(0, 16).Select(trial => trial % 2)];
        int[] helices = [.. sides.Select((side, trial) => (side == 0) == (trial == stray) ? 2 : 8)];
        File.WriteAllLines(In($"{name}.csv"), ["trial,x,y", .. helices.Select((helix, trial) => $"{trial},{helix},0")]);
        TestRecording.Of([.. helices.Select(helix => Patterns.Helix(helix, 20))]).WriteNwb(In($"{name}.nwb"), ("intervals/trials/side", sides));
        return (In($"{name}.nwb"), In($"{name}.csv"));
    }
}
