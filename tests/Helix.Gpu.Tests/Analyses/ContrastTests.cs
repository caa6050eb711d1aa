using Helix.Gpu.Analysis;
using Helix.Gpu.Sampling;
using Helix.Gpu.Tests.Support;

namespace Helix.Gpu.Tests.Analyses;

/// <summary>The permutation tests of helices, and the hulls beside them.</summary>
public sealed class ContrastTests : CommandTest
{
    [Fact]
    public void EvidenceAndDistanceAreThoseOfTheFormulas()
    {
        Complex[] values = [new(1, 2), new(2, 1), new(4, 4), new(0, 1), new(5, 1), new(9, -3), new(6, 0), new(7, 2), new(12, -1)];
        var set = Set(values.Length, 1, (trial, _) => values[trial]);
        var contrast = Contrast.WithTiming(set, set, LabelsOf(values.Length, trial => trial < 4 ? 0 : 1), new());

        // From NumPy.
        Assert.Equal(3.603859683957664, contrast.TimingEvidence![0], 1e-9);
        Assert.Equal(2.6516657581674, contrast.StrongestTiming!.Distance, 1e-8);
    }

    [Theory]
    [InlineData(2, 20)]
    [InlineData(5, 30)]
    public void NoiseDiffersAtAboutTheLevel(int labels, int trials)
    {
        int byMean = 0, byMagnitude = 0;
        for (int seed = 0; seed < 100; seed++)
        {
            var contrast = Contrast.Of(Noise(trials, 5, seed), LabelsOf(trials, trial => trial % labels), new() { Seed = seed });
            byMean += contrast.Differs.Span.Contains(true) ? 1 : 0;
            byMagnitude += contrast.PMagnitude.ToArray().Min() <= 0.05 ? 1 : 0;
        }

        Assert.InRange(byMean, 1, 11);
        Assert.InRange(byMagnitude, 1, 11);
    }

    [Fact]
    public void TheLeastPIsThatOfTheLargestEvidenceInEachPermutation()
    {
        var set = Noise(24, 21, seed: 1);
        var labels = LabelsOf(24, trial => trial % 3);
        var design = new LabelDesign(labels, new());
        var values = new HelixValues(set, design.Observations, new()).Read(0, 21, isComplex: true);
        var memberships = new Memberships(design, new());
        var clouds = new Cloud[6];
        double Largest(int draw) => values.Max(block =>
        {
            block.FillClouds(memberships, draw, clouds);
            (int First, int Second)[] pairs = [(0, 2), (0, 4), (2, 4), (1, 3), (1, 5), (3, 5)];
            return pairs.Max(pair => Enumerable.Range(0, Vector<double>.Count).Max(
                helix => MeanEvidence.Of(clouds[pair.First], clouds[pair.Second], block.Floors[pair.First % 2], helix)));
        });

        double expected = new NullDistribution(Enumerable.Range(0, Resampling.Draws).Select(Largest)).P(Largest(Memberships.Seen));
        Assert.Equal(expected, Contrast.Of(set, labels).PFwer.ToArray().Min());
    }

    [Fact]
    public void RealAndNoiseFreeHelicesAreTestedButRoundingIsNoDifference()
    {
        var random = new SeededRandom(0);
        var set = Set(40, 4, (trial, column) => column switch
        {
            0 => 3 * (trial % 2) + random.NextGaussian(),
            1 => new Complex(1, trial % 2),
            2 => 1 + 2e-7 * (trial % 2),
            _ => 0,
        });
        var contrast = Contrast.Of(set, LabelsOf(40, trial => trial % 2));
        Assert.Equal([0.001, 0.001, 1, 1], contrast.PFwer.ToArray());
        Assert.Equal([1, 0], contrast.DifferingColumns());
    }

    [Fact]
    public void ALabellingTiesWithItsMirrorImage()
    {
        var random = new SeededRandom(0);
        var set = Set(6, 3, (trial, _) => new(1000 * (trial % 2) + random.NextGaussian(), random.NextGaussian()));
        var contrast = Contrast.Of(set, LabelsOf(6, trial => trial % 2));
        Assert.InRange(contrast.PFwer.ToArray().Min(), 0.075, 0.125);
        Assert.NotNull(contrast.Doubt);
    }

    [Fact]
    public void AWanderingPhaseIsFoundByMagnitude()
    {
        var random = new SeededRandom(0);
        Complex Wandering(int trial) => Complex.FromPolarCoordinates(6 * (trial % 2), Math.Tau * random.NextDouble());
        var set = Set(60, 30, (trial, column) =>
            new Complex(random.NextGaussian(), random.NextGaussian()) + (column == 21 ? Wandering(trial) : 0));
        var contrast = Contrast.Of(set, LabelsOf(60, trial => trial % 2));
        Assert.Equal(0.001, contrast.PMagnitude.Span[21]);
        Assert.InRange(contrast.PFwer.Span[21], 0.05, 1);
    }

    [Fact]
    public void TwoTrialsOfALabelGiveNoFinding()
    {
        var contrast = Contrast.Of(Noise(30, 3, seed: 0), LabelsOf(30, trial => trial % 15 == 0 ? 2 : trial % 2));
        Assert.All(contrast.PFwer.ToArray(), p => Assert.Equal(1, p));
        Assert.Contains("only 2 trials", contrast.Doubt, StringComparison.Ordinal);
    }

    [Fact]
    public void TheShortCutChangesNoHull()
    {
        var random = new SeededRandom(0);
        var set = Set(40, 16, (trial, column) =>
            new(random.NextGaussian() + column / 5.0 * (trial % 2), column % 3 * random.NextGaussian()));
        var labels = LabelsOf(40, trial => trial % 2);
        var bootstrap = new Bootstrap(labels, 0);
        var values = Bootstrap.Read(set, 0, 16);
        var clouds = bootstrap.Centroids(values, 0).Zip(bootstrap.Centroids(values, 1));
        bool[] expected = [.. clouds.Select(pair => new Hull(pair.First).IsApartFrom(new(pair.Second), 1e-5))];
        Assert.Equal(2, expected.Distinct().Count());
        Assert.Equal(expected, Contrast.Of(set, labels).HullsDisjoint.ToArray());
    }

    [Fact]
    public void TimingIsFoundWhateverTheThreads()
    {
        Run("simulate", "--trials", 40, "--condition", 2, "--condition", "8@0.25", "-o", Input);
        string[] names = ["p_fwer", "p_timing", "p_magnitude"];
        double[][,] Tested(int threads)
        {
            Assert.True((bool)Run("contrast", Input, "--label", "condition", "--threads", threads, "-o", Output)["blocked"]!);
            return Array.ConvertAll(names, name => Read<double[,]>(name));
        }

        double[][,] alone = Tested(1);
        Assert.All(alone, p => Assert.Equal((0.001, 0.001), (p[0, 1], p[0, 7])));
        Assert.Equal(alone, Tested(3));
    }

    private static Labels LabelsOf(int trials, Func<int, int> label) =>
        new([.. Enumerable.Range(0, trials).Select(trial => $"{label(trial)}")]);

    private static FingerprintSet Noise(int trials, int columns, int seed)
    {
        var random = new SeededRandom(seed, 77);
        return Set(trials, columns, (_, _) => new(random.NextGaussian(), random.NextGaussian()));
    }

    private static FingerprintSet Set(int trials, int columns, Func<int, int, Complex> value)
    {
        ComplexSingle[] rows =
            [.. Enumerable.Range(0, trials * columns).Select(at => ComplexSingle.From(value(at / columns, at % columns)))];
        return new(rows, [.. Enumerable.Range(1, columns)]);
    }
}
