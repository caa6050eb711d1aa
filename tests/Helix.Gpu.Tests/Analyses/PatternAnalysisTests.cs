using Helix.Gpu.Analysis;
using Helix.Gpu.Tests.Support;
using static Helix.Gpu.Tests.Support.Patterns;

namespace Helix.Gpu.Tests.Analyses;

/// <summary>Contrasts, traces, bursts and paths.</summary>
public sealed class PatternAnalysisTests : CommandTest
{
    [Fact]
    public void ContrastFindsThePlantedHelices()
    {
        Run("simulate", "--trials", 120, "--condition", 2, "--condition", "8@0.25", "-o", Input);
        Assert.Equal("[2,8]", Run("contrast", Input, "--label", "condition", "-o", Output)["pairs"]![0]!["helices"]!.ToJsonString());
        Assert.InRange(Read<double[,]>("phase_consistency")[0, 1], 0.95, 1);
        Assert.InRange(Read<double[,]>("mean_magnitude")[1, 7], 0.75, 0.85);
        double[,] fromSpikes = Read<double[,]>("significant_share");
        Assert.InRange(fromSpikes[0, 1] - fromSpikes[1, 1], 0.8, 1);

        Run("significance", Input, "--analytic", "-o", In("tested.h5"));
        Run("contrast", In("tested.h5"), "--label", "condition", "--helices", "8,2", "-o", Output);
        Assert.Equal(fromSpikes[0, 1], Read<double[,]>("significant_share")[0, 1]);
    }

    [Theory]
    [InlineData(true, new float[] { 3, 3 })]
    [InlineData(true, new float[] { 1.1f, 1.1f, 3, 0, 0, 3 })]
    [InlineData(true, new float[] { 3, 0, 4, 0 })]
    [InlineData(false, new float[] { 0.5f, 0.5f })]
    [InlineData(false, new float[] { 1, 1, 3, 3 })]
    [InlineData(false, new float[] { -1, 0.5f, 3, 0.5f })]
    [InlineData(false, new float[] { -9, -9, 30, 0, 0, 30 })]
    public void HullsAreApartOnlyWithAGapBetweenThem(bool apart, float[] other)
    {
        Hull triangle = new([new(0, 0), new(2, 0), new(0.2f, 0.2f), new(1, 0), new(0, 2)]), shape = new(other.Chunk(2).Select(point => new Vector2(point)).ToArray());
        Assert.Equal(3, triangle.Corners.Count);
        Assert.Equal((apart, apart), (triangle.IsApartFrom(shape, 1e-6), shape.IsApartFrom(triangle, 1e-6)));
    }

    [Fact]
    public void TraceSeparatesThePapersTwoHelices()
    {
        var both = Union(Patterns.Helix(2, 100), Patterns.Helix(3, 100, 0.255));
        using var plan = new HelixPlan(100);
        var fingerprint = plan.Execute(both);
        Assert.Equal(Enumerable.Range(100, 100), HelixTrace.Find(both, fingerprint, 3, 0.001).Select(spike => spike.Index));
        Assert.Empty(HelixTrace.Find(both, fingerprint, 50));

        Run("trace", Repository.Fixture("trials-v1.h5"), "--helices", 2, "--tolerance", 0.001, "-o", In("spikes.csv"));
        Assert.Equal(["trial,neuron,time,helix,residual", "0,1,0.98,2"], File.ReadLines(In("spikes.csv")).Take(2).Select((line, at) => at == 0 ? line : line[..10]));
        Assert.Equal(101, (int)Summary["traced_spikes"]!);
    }

    [Fact]
    public void BurstsBecomeEventsAtTheirCentres()
    {
        double[] burst = [-0.02, -0.01, 0, 0.01, 0.02];
        var recording = new TestRecording([[.. burst.Select(at => 1 + at), 2, .. burst.Select(at => 3.5 + at)], [0.3], [], [0]], [0], [4]);
        var events = Bursts.Events(recording.Batch()[0]);

        // A Gaussian falls to 0.8 at 0.668 sigma, and the window's edge cuts the last stretch in half.
        Assert.Equal([1, 1, 2, 4], events.Neurons.ToArray());
        Assert.All(events.Times.ToArray().Zip([1, 3.5, 0.3, 0.0334]), pair => Assert.InRange(pair.First - pair.Second, -1e-3, 1e-3));
        AssertClose(Row(events, Reference), Transform(recording.WriteNwb(Input), "--events", "bursts")[0], 5e-6);
    }

    [Fact]
    public void FrechetAndWilcoxonMatchKnownValues()
    {
        Assert.Equal(2, PathComparison.Frechet([new(1, 1), new(2, 1), new(2, 2)], [new(2, 2), new(0, 1), new(2, 4)]));
        Assert.Equal(3, PathComparison.Frechet([new(0, 0), new(3, 0)], [new(3, 0), new(0, 0)]));

        // Of the 32 ways to sign five ranks, 3 leave at most rank 2 negative.
        Assert.Equal(3 / 32.0, Wilcoxon.AboveZero([1, -2, 3, 4, 5, 0]));
        Assert.InRange(Wilcoxon.AboveZero([.. Enumerable.Range(1, 400).Select(rank => rank % 4 is 0 or 1 ? rank : -1.0 * rank)]), 0.49, 0.51);
    }

    [Theory]
    [InlineData("paths.csv")]
    [InlineData("hand")]
    public void MisclusteredTrialsTookTheOtherPath(string source)
    {
        var random = new Random(1);
        int[] taken = [.. Enumerable.Range(0, 40).Select(trial => (trial < 20) == (trial % 20 >= 4) ? 2 : 8)];
        var points = taken.SelectMany((k, trial) => Enumerable.Range(0, 4).Select(step => (Trial: trial, X: (k - 5.0) * step / 3, Y: (double)step))).ToArray();
        File.WriteAllLines(In("paths.csv"), ["Trial;X;Y", .. points.Select(point => $"{point.Trial};{point.X};{point.Y}".Replace('.', ','))]);
        TestRecording.Of([.. taken.Select(k => Union(Patterns.Helix(k, 50), Noise(random, 50, 50)))]).WriteNwb(
            Input,
            ("intervals/trials/side", Enumerable.Range(0, 40).Select(trial => trial / 20).ToArray()),
            ("processing/behavior/hand/data", new PureHDF.H5Dataset(points.SelectMany(point => new[] { point.X, point.Y }).ToArray(), fileDims: [160, 2])),
            ("processing/behavior/hand/timestamps", Array.ConvertAll(points, point => 2 * point.Trial + point.Y / 4)),
            ("processing/behavior/hand@neurodata_type", "SpatialSeries"));
        var result = Run("paths", Input, "--label", "side", "--paths", source == "hand" ? source : In(source));
        Assert.Equal((8, 0, 6, 0, 1 / 256.0), ((int)result["misclustered"]!, (double)result["to_predicted"]!, (double)result["to_true"]!, (double)result["baseline"]!, (double)result["p_wilcoxon"]!));
        Assert.Equal(0.001, (double)result["p"]!);

        File.WriteAllText(In("paths.csv"), "trial,x,y\n0,1,1\n");
        AssertRefused("no path for 39 trials", "paths", Input, "--label", "side", "--paths", In("paths.csv"));
    }
}
