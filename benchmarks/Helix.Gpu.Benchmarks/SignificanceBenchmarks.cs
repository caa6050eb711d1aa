using BenchmarkDotNet.Attributes;
using Helix.Gpu.Analysis;

namespace Helix.Gpu.Benchmarks;

/// <summary>From spikes in memory to corrected p-values, for one trial. Few neurons take the series, and many the cumulants.</summary>
public class SignificanceBenchmarks
{
    private const int AnalyticTrials = 2000, SurrogateTrials = 32;

    private SpikeBatch? many;
    private SpikeBatch? few;

    [Params(20, 283, 1009)]
    public int Neurons { get; set; }

    [GlobalSetup]
    public void Draw()
    {
        many = Workload.Noise(Neurons, AnalyticTrials);
        few = Workload.Noise(Neurons, SurrogateTrials);
    }

    [Benchmark(OperationsPerInvoke = AnalyticTrials)]
    public Significance Analytic() => Significance.Test(many!, new() { Analytic = true, Compute = TransformBenchmarks.Options });

    [Benchmark(OperationsPerInvoke = SurrogateTrials)]
    public Significance ThousandShifts() => Significance.Test(few!, new() { Compute = TransformBenchmarks.Options });
}
