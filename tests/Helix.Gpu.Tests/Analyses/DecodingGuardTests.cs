using Helix.Gpu.Analysis;
using Helix.Gpu.Kernels.Spikes;
using Helix.Gpu.Sampling;
using Helix.Gpu.Tests.Support;

namespace Helix.Gpu.Tests.Analyses;

public sealed class DecodingGuardTests : CommandTest
{
    [Theory]
    [InlineData(60, 200, 0)]
    [InlineData(120, 100, 0.1)]
    [InlineData(200, 50, 0.5)]
    public void TheDescentFindsTheInteriorPointsOptimum(int count, int features, double shift)
    {
        var random = new SeededRandom(count);
        double[] Row(int row) => [.. Enumerable.Range(0, features).Select(_ => random.NextGaussian() + (row < count / 3 ? shift : 0) + 1)];
        double[][] rows = [.. Enumerable.Range(0, count).Select(Row)];
        var expected = LinearSvm.ByInteriorPoint(rows, count / 3, default);
        var actual = new DualDescent(rows, count / 3).Solve(20_000, default)!.Value;
        Assert.InRange(actual.Intercept - expected.Intercept, -1e-4, 1e-4);
        Assert.All(actual.Weights.Zip(expected.Weights), pair => Assert.InRange(pair.First - pair.Second, -1e-5, 1e-5));
    }

    [Theory]
    [InlineData(0, "1-10", new[] { 1, 2, 3, 4, 5, 10 })]
    [InlineData(0, "2,7,8", new[] { 2, 7 })]
    [InlineData(1, "2,7,8", new[] { 2, 7, 8 })]
    public void OnlyConjugateTwinsAreDropped(int harmonic, string helices, int[] kept)
    {
        Run("simulate", "--neurons", 10, "--trials", 20, "-o", Input);
        var rows = Transform(Input, "--harmonic", harmonic, "--helices", helices);
        int[] all = helices == "1-10" ? [.. Enumerable.Range(1, 10)] : [2, 7, 8];
        var set = new FingerprintSet(rows.SelectMany(row => row).Select(ComplexSingle.From).ToArray(), all);
        Assert.Equal(kept, ConjugateHelices.Drop(set).Helices);
    }

    [Theory]
    [InlineData(DecodeMethod.Svm)]
    [InlineData(DecodeMethod.Centroid)]
    public void NothingIsLearnedFromAWindowThatOverlaps(DecodeMethod method)
    {
        // Each window comes twice, so its twin gives its label away.
        var set = Noise(1, 40, 60).Trials([.. Enumerable.Range(0, 80).Select(row => row / 2)]);
        string[] names = [.. Enumerable.Range(0, 80).Select(row => $"{row / 2 % 2}")];
        var timeline = new Timeline([.. Enumerable.Range(0, 80).Select(row => new Window(row / 2, row / 2 + 1))]);
        var options = new DecodeOptions { Method = method, Top = 30, Dimensions = 40 };
        double leaky = Decoding.Of(set, new(names), options).Accuracy;
        double guarded = Decoding.Of(set, new(names, "", null, timeline), options).Accuracy;
        Assert.InRange(guarded, 0, Math.Min(0.7, leaky - 0.15));
    }

    [Fact]
    public void PredictionsOfNoiseAreSeldomSignificant()
    {
        var labels = new Labels([.. Enumerable.Range(0, 40).Select(row => $"{row % 2}")]);
        var options = new DecodeOptions { Top = 3, Folds = 5, Compute = new() { Threads = 1 } };
        int hits = Enumerable.Range(0, 100).Count(seed => !(Decoding.Of(Noise(seed, 40, 12), labels, options).PredictionP > 0.05));
        Assert.InRange(hits, 0, 5);
        Assert.InRange(new Decoding(labels, labels.Of, null).PredictionP, 5e-5, 2e-4);
    }

    [Fact]
    public void BlocksAreReported()
    {
        Run("simulate", "-o", Input);
        Assert.True((bool)Run("decode", Input, "--label", "condition")["blocked"]!);
        Assert.False((bool)Run("decode", Repository.Sample, "--label", "condition")["blocked"]!);
    }

    [Fact]
    public void MultiscaleNeedsSpikes()
    {
        var options = new DecodeOptions { Method = DecodeMethod.Multiscale };
        var refusal = Assert.Throws<HelixInputException>(() => Decoding.Of(Noise(0, 2, 2), new(["a", "b"]), options));
        Assert.Contains("multiscale", refusal.Message, StringComparison.Ordinal);
    }

    private static FingerprintSet Noise(int seed, int trials, int helices)
    {
        var random = new SeededRandom(seed);
        var values = Enumerable.Range(0, trials * helices).Select(_ => new ComplexSingle((float)random.NextGaussian(), (float)random.NextGaussian()));
        return new(values.ToArray(), [.. Enumerable.Range(1, helices)]);
    }
}
