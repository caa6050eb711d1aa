namespace Helix.Gpu.Tests.Support;

/// <summary>Spike patterns for tests, and the accuracy that fingerprints are held to.</summary>
internal static class Patterns
{
    public static readonly TransformOptions Reference = new() { Device = "reference", Precision = Precision.Double };

    public static double Tolerance(Precision precision) => precision == Precision.Single ? 5e-6 : 1e-12;

    /// <summary>Spikes at these phases of the window [0, 1).</summary>
    public static SpikePattern Of(int neurons, IEnumerable<(double Phase, int Neuron)> spikes)
    {
        var all = spikes.ToArray();
        return new(neurons, 0, 1, Array.ConvertAll(all, spike => spike.Phase), Array.ConvertAll(all, spike => spike.Neuron));
    }

    public static IEnumerable<(double Phase, int Neuron)> Spikes(this SpikePattern pattern) => pattern.Times.ToArray().Zip(pattern.Neurons.ToArray());

    public static SpikePattern Helix(int k, int neurons, double delay = 0) =>
        Of(neurons, Enumerable.Range(1, neurons).Select(y => (((double)((neurons - (long)k * y % neurons) % neurons) / neurons + delay) % 1, y)));

    public static SpikePattern Union(params SpikePattern[] patterns) => Of(patterns[0].NeuronCount, patterns.SelectMany(Spikes));

    public static SpikePattern Noise(Random random, int neurons, int spikes) =>
        Of(neurons, Enumerable.Range(0, spikes).Select(_ => (random.NextDouble(), random.Next(1, neurons + 1))));

    public static SpikeBatch NoiseBatch(int seed, int neurons, params int[] spikes)
    {
        var random = new Random(seed);
        return SpikeBatch.Of([.. spikes.Select(count => Noise(random, neurons, count))]);
    }

    public static Complex[][] Rows(SpikeBatch batch, TransformOptions options) =>
        Array.ConvertAll(HelixTransform.ComputeBatch(batch, options), fingerprint => fingerprint.Values.ToArray());

    public static Complex[] Row(SpikePattern pattern, TransformOptions options) => Rows(SpikeBatch.Of(pattern), options)[0];

    public static double Norm(IEnumerable<Complex> values) => Math.Sqrt(values.Sum(value => value.Real * value.Real + value.Imaginary * value.Imaginary));

    /// <summary>‖actual − expected‖ ≤ tolerance · max(‖expected‖, floor). NaN fails.</summary>
    public static void AssertClose(IReadOnlyList<Complex> expected, IReadOnlyList<Complex> actual, double tolerance, double floor = 1)
    {
        Assert.Equal(expected.Count, actual.Count);
        double error = Norm(expected.Zip(actual, (a, b) => a - b)) / Math.Max(Norm(expected), floor);
        Assert.True(error <= tolerance, $"The error over {expected.Count} values is {error}, above {tolerance}.");
    }

    public static void AssertAccurate(SpikeBatch batch, Complex[][] expected, Complex[][] actual, Precision precision)
    {
        Assert.Equal(batch.Count, actual.Length);
        for (int trial = 0; trial < batch.Count; trial++)
        {
            AssertClose(expected[trial], actual[trial], Tolerance(precision), Math.Sqrt(Math.Max(batch[trial].Times.Length, 1.0) / batch.NeuronCount));
        }
    }

    public static void AssertMatchesReference(SpikeBatch batch, TransformOptions options) =>
        AssertAccurate(batch, Rows(batch, Reference with { Harmonic = options.Harmonic, Helices = options.Helices }), Rows(batch, options), options.Precision);
}
