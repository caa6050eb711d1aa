using Helix.Gpu.Analysis;
using Helix.Gpu.Distances;
using Helix.Gpu.Fingerprints;
using Helix.Gpu.Sampling;
using Helix.Gpu.Threading;
using MathNet.Numerics.LinearAlgebra;

namespace Helix.Gpu.Tests.Analyses;

public sealed class MultiscaleTests
{
    private static readonly int[] Harmonics = [0, 1, 2];
    private static readonly DecodeOptions Options = new() { Folds = 4, Compute = new() { Device = "cpu", Threads = 1 } };

    [Theory]
    [InlineData(1)]
    [InlineData(24)]
    [InlineData(77)]
    public void CholeskyAgreesWithTheInverse(int size)
    {
        var factor = Matrix<double>.Build.Random(size, size + 5, seed: size);
        var matrix = factor * factor.Transpose();
        var side = factor.Column(0);
        using var team = new ThreadTeam(1);
        using var cholesky = new Cholesky(size);
        for (int row = 0; row < size; row++)
        {
            matrix.Row(row, 0, row + 1).ToArray().CopyTo(cholesky.Row(row));
        }

        cholesky.Factor(team, CancellationToken.None);
        double[] solved = side.ToArray();
        double[] diagonal = cholesky.Solve([solved], team, CancellationToken.None);

        var inverse = matrix.Inverse();
        Assert.All(solved.Zip(inverse * side), pair => Assert.True(Math.Abs(pair.First - pair.Second) < 1e-9));
        Assert.All(diagonal.Zip(inverse.Diagonal()), pair => Assert.True(Math.Abs(pair.First - pair.Second) < 1e-9));
    }

    [Theory]
    [InlineData(1, 41, 800)]
    [InlineData(1, 200, 5)]
    [InlineData(10, 120, 7)]
    public void SeparationFollowsItsDefinition(int run, int trials, int neurons)
    {
        int[] labelOf = [.. Enumerable.Range(0, trials).Select(trial => trial / run % 4 % 3)];
        var sums = Spikes(labelOf, neurons, seed: 1, gain: 1);

        double separation = Multiscale.Of(sums, [0], LabelsOf(labelOf), Options).Evidence[0].Separation;

        Assert.True(Math.Abs(separation / CountSeparation(sums.Counts, labelOf, run) - 1) < 1e-4);
    }

    [Fact]
    public void TheHarmonicOfACodeIsFoundAndDecoded()
    {
        int[] labelOf = Mixed(24, 24, seed: 2);
        var sums = Spikes(labelOf, 20, seed: 2, locking: 0.7);
        var found = Multiscale.Of(sums, Harmonics, LabelsOf(labelOf), Options with { Permutations = 9 });

        Assert.Equal([0.001, 0.001, 0.001], [found.LabelP, found.TimingP!.Value, found.Evidence[2].P]);
        Assert.True(found.Evidence[1].P > 0.05);
        Assert.InRange(found.TimingThreshold, found.Evidence[1].Separation, found.Evidence[2].Separation);
        Assert.True(found.Decoding!.Accuracy > 0.95);
        Assert.Equal(0.1, found.Decoding.P);
        Assert.True(found.Counts!.Accuracy < 0.75);
    }

    [Fact]
    public void NoiseInUnequalGroupsIsSeldomADiscovery()
    {
        int hits = Enumerable.Range(0, 100).Count(seed =>
        {
            int[] labelOf = Mixed(3, 27, seed);
            return !(Multiscale.Of(Spikes(labelOf, 10, seed), Harmonics, LabelsOf(labelOf), Options with { Seed = seed }).LabelP > 0.05);
        });

        Assert.InRange(hits, 1, 11);
    }

    [Fact]
    public void TooFewTrialsToDecodeAreStillTested()
    {
        int[] labelOf = Mixed(9, 21, seed: 3);
        var found = Multiscale.Of(Spikes(labelOf, 30, seed: 3, gain: 3), Harmonics, LabelsOf(labelOf), Options with { Folds = 10 });

        Assert.Null(found.Decoding);
        Assert.Contains("fewer than the 10 folds", found.WhyNotDecoded, StringComparison.Ordinal);
        Assert.True(found.LabelP < 0.05);
    }

    [Fact]
    public void SilenceIsNoEvidence()
    {
        var silent = new NeuronRows(20, 3, (_, _, target) => target.Clear());
        var found = Multiscale.Of(new(Harmonics, [silent, silent, silent]), Harmonics, LabelsOf(Mixed(10, 10, seed: 4)), Options);

        Assert.Equal(1, found.LabelP);
        Assert.Equal(1, found.TimingP);
        Assert.Contains("nothing to decode", found.WhyNotDecoded, StringComparison.Ordinal);
    }

    [Fact]
    public void KernelsThatAreNotKeptHaveTheSameBits()
    {
        var sums = Spikes(Mixed(10, 10, seed: 5), 9, seed: 5);
        NeuronRows[] rows = [sums[0], sums[1], sums[2]];
        using var work = new KernelWork(20, 9, Options);
        using var kept = new HarmonicKernels(rows, work, long.MaxValue, CancellationToken.None);
        using var passing = new HarmonicKernels(rows, work, Triangle.Bytes(20), CancellationToken.None);

        Assert.All([0, 1, 2, 0, 1, 2], (int index) => Assert.Equal(kept.Get(index).All.ToArray(), passing.Get(index).All.ToArray()));
    }

    [Fact]
    public void WilsonsIntervalOfEightInTen()
    {
        var (low, high) = Multiscale.Wilson(0.8, 10);

        Assert.InRange(low, 0.4901, 0.4902);
        Assert.InRange(high, 0.9433, 0.9434);
    }

    private static Labels LabelsOf(int[] labelOf) => new(Array.ConvertAll(labelOf, label => $"{label}"));

    private static int[] Mixed(int first, int second, int seed)
    {
        int[] labelOf = [.. Enumerable.Repeat(0, first), .. Enumerable.Repeat(1, second)];
        new SeededRandom(seed, 1).Shuffle(labelOf.AsSpan());
        return labelOf;
    }

    /// <summary>A label scales the rates by gain, and locks a share of the spikes to a phase of its own at harmonic 2.</summary>
    private static HarmonicSums Spikes(int[] labelOf, int neurons, int seed, double gain = 0, double locking = 0)
    {
        var random = new Random(seed);
        double Phase(int label) => random.NextDouble() < locking ? label / 4.0 + random.Next(2) / 2.0 : random.NextDouble();
        double[] Train(int label) => [.. Enumerable.Range(0, random.Next((int)(6 * (1 + gain * label)))).Select(_ => Phase(label))];
        double[][][] phases = Array.ConvertAll(labelOf, label => Enumerable.Range(0, neurons).Select(_ => Train(label)).ToArray());
        NeuronRows At(int harmonic)
        {
            Complex Add(Complex sum, double phase) => sum + Complex.FromPolarCoordinates(1, 2 * Math.PI * harmonic * phase);
            ComplexSingle Sum(double[] train) => ComplexSingle.From(train.Aggregate(Complex.Zero, Add));
            var sums = Array.ConvertAll(phases, trial => Array.ConvertAll(trial, Sum));
            return new(labelOf.Length, neurons, (trial, first, target) => sums[trial].AsSpan(first, target.Length).CopyTo(target));
        }

        return new(Harmonics, Array.ConvertAll(Harmonics, At));
    }

    private static double CountSeparation(NeuronRows counts, int[] labelOf, int run)
    {
        var row = new ComplexSingle[counts.Neurons];
        var values = Matrix<double>.Build.Dense(counts.Count, counts.Neurons);
        for (int trial = 0; trial < counts.Count; trial++)
        {
            counts.Read(trial, 0, row);
            values.SetRow(trial, Array.ConvertAll(row, count => (double)count.Real));
        }

        var means = values.ColumnSums() / counts.Count;
        var centred = values.MapIndexed((_, neuron, value) => value - means[neuron], Zeros.Include);
        var variances = centred.PointwisePower(2).ColumnSums() / counts.Count;
        double floor = 0.1 * variances.Average();
        var scaled = centred.MapIndexed((_, neuron, value) => value / Math.Sqrt(variances[neuron] + floor));

        // In the blocked case label 0 ends one cycle and begins the next, so its runs are twice as long.
        var runs = new List<List<int>>();
        for (int trial = 0; trial < labelOf.Length; trial++)
        {
            if (trial == 0 || run == 1 || labelOf[trial] != labelOf[trial - 1])
            {
                runs.Add([]);
            }

            runs[^1].Add(trial);
        }

        var observed = Matrix<double>.Build.Dense(
            runs.Count, counts.Neurons, (at, neuron) => runs[at].Average(trial => scaled[trial, neuron]));
        var centre = observed.ColumnSums() / runs.Count;
        observed = observed.MapIndexed((_, neuron, value) => value - centre[neuron], Zeros.Include);
        int[] own = [.. runs.Select(trials => labelOf[trials[0]])];
        int Size(int at) => own.Count(label => label == own[at]);
        double Target(int a, int b) => a == b ? 0 : ((own[a] == own[b] ? 1 : 0) - 1.0 / 3) / (Size(a) * Size(b));
        var terms = (observed * observed.Transpose()).MapIndexed((a, b, entry) => entry * Target(a, b));
        return terms.Enumerate().Sum() / terms.FrobeniusNorm();
    }
}
