using Helix.Gpu.Analysis;
using Helix.Gpu.Tests.Support;
using Helix.Gpu.Threading;
using MathNet.Numerics.LinearAlgebra;
using static Helix.Gpu.Tests.Support.Patterns;

namespace Helix.Gpu.Tests.Analyses;

public sealed class ComparisonTests : CommandTest
{
    [Theory]
    [InlineData("noise", 250)]
    [InlineData("circle", 60)]
    [InlineData("three points", 30)]
    [InlineData("noise", 2)]
    public void EigenpairsMatchMathNetsFullSolver(string design, int trials)
    {
        // The circle and the three points have repeated eigenvalues.
        var random = new Random(1);
        var set = Set(Enumerable.Range(0, trials).Select(trial => design switch
        {
            "noise" => Noise(random, 40, 80),
            "circle" => Patterns.Helix(1, 40, (double)trial / trials),
            _ => Patterns.Helix(1 + trial % 3, 40),
        }));
        var comparison = Comparison.Of(set);
        var matrix = Matrix<double>.Build.Dense(trials, trials, (i, j) => comparison.Distance(i, j));
        double[] expected = [.. matrix.Evd(Symmetricity.Symmetric).EigenValues.Select(value => value.Real).OrderByDescending(value => Math.Round(Math.Abs(value), 5)).Take(3)];
        AssertClose([.. expected.Order().Select(value => (Complex)value)], [.. comparison.Eigenvalues.Order().Select(value => (Complex)value)], 1e-6);

        var points = Matrix<double>.Build.DenseOfRowMajor(trials, expected.Length, comparison.Embedding.ToArray());
        var vectors = points * Matrix<double>.Build.DenseOfDiagonalArray([.. comparison.Eigenvalues.Select(value => 1 / value)]);
        Assert.InRange((matrix * vectors - points).FrobeniusNorm() / Math.Abs(expected[^1]), 0, 1e-4);
        Assert.InRange((vectors.TransposeThisAndMultiply(vectors) - Matrix<double>.Build.DenseIdentity(expected.Length)).FrobeniusNorm(), 0, 1e-6);
        Assert.All(vectors.EnumerateColumns(), vector => Assert.True(vector[vector.AbsoluteMaximumIndex()] > 0));
    }

    [Fact]
    public void ThePapersThreeConditionsClusterWhateverTheOrderOfNeurons()
    {
        var summary = Run("compare", Repository.Sample, "--label", "condition", "-o", Output);
        int[] conditions = Read<int[]>(Repository.Sample, "trials/condition"), byFirstTrial = [.. conditions.Distinct()];
        Assert.Equal(conditions.Select(condition => Array.IndexOf(byFirstTrial, condition)), Read<int[]>("cluster"));
        Assert.Equal(0.001, (double)summary["distance_ratio_p"]!);
        float[] distances = Read<float[]>("distance");

        string[] names = ["spikes/time", "spikes/neuron", "trials/offset", "trials/start", "trials/stop", "trials/condition"];
        object?[] values = [.. names.Select(object (name) => name is "spikes/neuron" or "trials/condition" ? Read<int[]>(Repository.Sample, name) : name == "trials/offset" ? Read<long[]>(Repository.Sample, name) : Read<double[]>(Repository.Sample, name))];
        TestRecording.WriteHdf5(Input, [.. names.Zip(values), ("neurons/id", Enumerable.Range(1, 100).Select(id => id * id * id % 101).ToArray())]);
        Assert.Equal((double)summary["distance_ratio"]!, (double)Run("compare", Input, "--label", "condition", "-o", Output)["distance_ratio"]!, 3);
        AssertClose([.. distances.Select(value => (Complex)value)], [.. Read<float[]>("distance").Select(value => (Complex)value)], 1e-5);
    }

    [Fact]
    public void FingerprintsLargerThanTheBudgetGiveTheSameBits()
    {
        Run("simulate", "--neurons", 30_000, "--trials", 60, "--rate", 0.1, "--share", 0.02, "-o", Input);
        Run("compare", Input, "-o", Output, "--threads", 1);
        var (distances, points) = (Read<float[]>("distance"), Read<double[]>("embedding"));
        Run("compare", Input, "-o", Output, "--memory", "12M", "--threads", 3);
        Assert.Equal(distances, Read<float[]>("distance"));
        Assert.Equal(points, Read<double[]>("embedding"));
        Assert.Equal(1, (double)Run("decode", Input, "--label", "condition", "--memory", "12M")["accuracy"]!);
    }

    [Fact]
    public void AMatrixThatCannotFitIsRefusedWithItsSize()
    {
        Run("simulate", "--neurons", 2, "--trials", 20_000, "-o", Input);
        AssertRefused("20,000 trials, with its working space, needs 1.6 GiB", "compare", Input, "-o", Output, "--memory", "1G");
    }

    [Fact]
    public void IdenticalFingerprintsAreRefused()
    {
        Run("simulate", "--condition", 2, "--share", 1, "--jitter", 0, "--rate", 0, "--trials", 5, "-o", Input);
        AssertRefused("identical", "compare", Input, "--harmonic", 0, "-o", Output);
    }

    [Fact]
    public void AFingerprintFileOfVersionOneOrWithNaNIsHandled()
    {
        AssertRefused("at least two", "compare", Repository.Fixture("fingerprints-v1.h5"), "-o", Output);
        AssertRefused("--window does not apply", "compare", Repository.Fixture("fingerprints-v1.h5"), "--window", "0:1", "-o", Output);
        var set = new FingerprintSet(new ComplexSingle[] { new(1, 0), new(float.NaN, 0) }, [1]);
        Assert.Contains("NaN", Assert.Throws<HelixInputException>(() => Comparison.Of(set)).Message, StringComparison.Ordinal);
    }

    [Fact]
    public void KMeansFindsTheOptimumOfASmallProblem()
    {
        double[] line = [0, 1, 2, 3.4, 4.4, 10, 11, 30, 5];
        using var team = new ThreadTeam(2);

        // In one dimension the best clusters are intervals, so the few candidates can be compared by hand.
        Assert.Equal([0, 0, 0, 0, 0, 1, 1, 2, 0], KMeans.Cluster(new(line, 1), 3, 0, team));
    }

    [Fact]
    public void TheAssignmentIsTheCheapestOfAllPermutations()
    {
        var random = new Random(1);
        for (int round = 0; round < 50; round++)
        {
            double[][] costs = [.. Enumerable.Range(0, 4).Select(_ => Enumerable.Range(0, 4).Select(_ => (double)random.Next(-9, 1)).ToArray())];
            double best = Enumerable.Range(0, 256).Select(code => new[] { code & 3, code >> 2 & 3, code >> 4 & 3, code >> 6 })
                .Where(order => order.Distinct().Count() == 4).Min(order => order.Select((column, row) => costs[row][column]).Sum());
            Assert.Equal(best, Assignment.Cheapest(costs).Select((column, row) => costs[row][column]).Sum());
        }
    }

    private static FingerprintSet Set(IEnumerable<SpikePattern> patterns) => FingerprintSet.Of(HelixTransform.ComputeBatch(SpikeBatch.Of([.. patterns])));
}
