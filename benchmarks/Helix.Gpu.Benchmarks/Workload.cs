using Helix.Gpu.Orchestration;
using Helix.Gpu.Verification;

namespace Helix.Gpu.Benchmarks;

/// <summary>About eight million random spikes, two for each neuron in a trial, with a plan for them.</summary>
internal sealed class Workload : IDisposable
{
    private readonly HelixPlan plan;
    private readonly SpikeBatch batch;
    private readonly ComplexSingle[] rows;

    public unsafe Workload(string name, int neurons, TransformOptions options)
    {
        int trials = Math.Max(4, 4_000_000 / neurons);
        batch = Noise(neurons, trials);
        plan = new(neurons, options);
        rows = new ComplexSingle[trials * plan.HelixCount];
        Run();
        fixed (double* start = batch.Starts.Span, stop = batch.Stops.Span, time = batch.Times.Span)
        fixed (long* offset = batch.Offsets.Span)
        fixed (int* position = batch.Neurons.Span)
        fixed (ComplexSingle* row = rows)
        {
            var source = new MemorySource();
            source.Point(trials, start, stop, offset, time, position);
            double error = SampledError.Of(new(neurons, options), source, (byte*)row, options.Device);
            Measured[(name, neurons)] = (batch.Times.Length, error);
        }
    }

    public static Dictionary<(string Name, int Neurons), (int Spikes, double Error)> Measured { get; } = [];

    /// <summary>Trials of one second, with two spikes for each neuron on average.</summary>
    public static SpikeBatch Noise(int neurons, int trials)
    {
        int each = 2 * neurons;
        var random = new Random(0);
        double[] times = [.. Enumerable.Range(0, trials * each).Select(_ => random.NextDouble())];
        int[] positions = [.. times.Select(_ => random.Next(1, neurons + 1))];
        double[] starts = new double[trials], stops = [.. starts.Select(_ => 1.0)];
        long[] offsets = [.. Enumerable.Range(0, trials + 1).Select(trial => (long)trial * each)];
        return new(neurons, starts, stops, offsets, times, positions);
    }

    public void Run() => plan.Execute(batch, rows);

    public void Dispose() => plan.Dispose();
}
