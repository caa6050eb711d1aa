using Helix.Gpu.Analysis;
using Helix.Gpu.Backends;
using Helix.Gpu.Backends.Cpu;
using Helix.Gpu.Backends.Gpu;
using Helix.Gpu.Fingerprints;
using Helix.Gpu.Kernels.Numerics;
using Helix.Gpu.Kernels.Simd;
using Helix.Gpu.Planning;
using Helix.Gpu.Surrogates;
using Helix.Gpu.Verification;
using ILGPU.Runtime.OpenCL;

namespace Helix.Gpu.Tests.Analyses;

/// <summary>The parts of the trials null: its permutations, its power, and its supervision.</summary>
public sealed class CoordinationTests
{
    [Theory]
    [InlineData(2, 2)]
    [InlineData(3, 6)]
    [InlineData(4, 24)]
    [InlineData(5, 120)]
    public unsafe void EveryOrderOfAStretchIsEquallyLikely(int rows, int orders)
    {
        const int Neurons = 48_000;
        var values = new ComplexValue<float>[2 * rows * Neurons];
        var starts = stackalloc ComplexValue<float>*[2 * rows];
        fixed (ComplexValue<float>* first = values)
        {
            for (int row = 0; row < 2 * rows; row++)
            {
                starts[row] = first + row * Neurons;
                values.AsSpan(row * Neurons, Neurons).Fill(new(row, -row));
            }

            SimdKernels<float>.Of(null).Coordination().Shuffle(SurrogateRandom.Key(1, 0), Neurons, rows, starts, starts + rows);
        }

        int OrderOf(int neuron) =>
            Enumerable.Range(rows, rows - 1).Aggregate(0, (code, row) => 10 * code + (int)values[row * Neurons + neuron].Re);
        int[] counts = [.. Enumerable.Range(0, Neurons).CountBy(OrderOf).Select(entry => entry.Value)];
        double expected = (double)Neurons / orders;
        Assert.True(values.All(value => value.Re == -value.Im));
        Assert.Equal(orders, counts.Length);
        Assert.All(counts, count => Assert.InRange(count, expected - 4.5 * Math.Sqrt(expected), expected + 4.5 * Math.Sqrt(expected)));
    }

    [Theory]
    [InlineData(2, 37)]
    [InlineData(5, 37)]
    [InlineData(10, 50)]
    public void PowerIsTheDefinitionsWhateverTheResources(int trials, int neurons)
    {
        var random = new Random(trials);
        ComplexSingle[] Row(int trial) =>
            [.. Enumerable.Range(0, neurons).Select(_ => new ComplexSingle(random.NextSingle(), random.NextSingle()))];
        var rows = Enumerable.Range(0, trials).Select(Row).ToArray();
        var ones = new NeuronRows(trials, neurons, (_, _, target) => target.Fill(new(1, 0)));
        var sums = new HarmonicSums([0, 1],
            [ones, new(trials, neurons, (trial, first, target) => rows[trial].AsSpan(first, target.Length).CopyTo(target))]);
        SessionFindings Test(TransformOptions compute) =>
            SessionTest.Of(sums, new(neurons, new()), null, Timeline.InRowOrder(trials), new() { Compute = compute });

        Complex[] Centred(ComplexSingle[] row, ComplexSingle[][] stretch) =>
            [.. row.Select((value, y) =>
                value.ToComplex() - stretch.Aggregate(Complex.Zero, (sum, other) => sum + other[y].ToComplex()) / stretch.Length)];
        var centred = Resampling.Stretches(trials, 3).SelectMany(range => rows[range].Select(row => Centred(row, rows[range]))).ToArray();
        double Power(Complex[] row, int k) =>
            Math.Pow(row.Select((value, y) =>
                value * Complex.FromPolarCoordinates(1, Math.Tau * k * (y + 1) / neurons)).Aggregate(Complex.Add).Magnitude, 2);
        double[] expected = [.. Enumerable.Range(1, neurons).Select(k => centred.Sum(row => Power(row, k)))];

        SessionFindings found = Test(new() { Threads = 1 }), other = Test(new() { Threads = 3, SimdBits = 128, MemoryBytes = 300_000 });
        Assert.All(expected.Zip(found.Power), pair => Assert.InRange(pair.Second - pair.First / expected.Average(), -1e-4, 1e-4));
        Assert.Equal(found.P.Select(p => p <= 0.05), found.Power.Select(power => power > found.Threshold));
        Assert.Equal(found.P, other.P);
        Assert.Equal(found.Threshold, other.Threshold);
        Assert.Equal((trials, null), (found.TrialsUsed, found.Doubt));
    }

    [Fact]
    public void WrongCountsAreCaughtAndALostDeviceIsReplaced()
    {
        var job = new TransformJob(30, new()) { Surrogates = new(NullModel.Trials, 50, 0) };
        var random = new Random(1);
        using var donors = new Donors(4, 30, key: 7);
        for (int at = 0; at < 120; at++)
        {
            donors.Values(at / 30)[at % 30] = new(random.NextSingle() - 0.5f, random.NextSingle() - 0.5f);
        }

        float[] thresholds = [.. Enumerable.Repeat(0.005f, 120)], maxima = new float[50];
        var warnings = new List<string>();
        int[] Counts(IBackend backend)
        {
            int[] counts = new int[120];
            using var counter = new SupervisedDonors(job, backend, true, new() { Verify = VerifyMode.Sample, OnWarning = warnings.Add });
            counter.Count(donors, thresholds, counts, maxima, null, default);
            return counts;
        }

        int[] right = Counts(CpuBackend.Create(job, null));
        var lost = new GpuDevice(DeviceCatalog.Find("emulator"), (_, _) => throw new CLException());
        Assert.Equal(right, Counts(GpuBackend.Create(job, lost)));
        Assert.Single(warnings);

        var checker = new DonorChecker(job, VerifyMode.Sample, "device");
        Assert.Throws<HelixDeviceException>(() => checker.Check(donors, thresholds, [.. right.Select(count => count + 1)], maxima));
        Assert.Throws<HelixDeviceException>(() => checker.Check(donors, thresholds, right, [.. maxima.Select(value => 1.01f * value)]));
    }
}
