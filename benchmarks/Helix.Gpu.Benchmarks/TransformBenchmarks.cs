using BenchmarkDotNet.Attributes;

namespace Helix.Gpu.Benchmarks;

/// <summary>Each kernel from spikes in memory to rows in memory. HELIX_DEVICE names the device; the default is the CPU.</summary>
public class TransformBenchmarks : IDisposable
{
    private Workload? workload;

    [Params(283, 4096, 10_007, 1_000_003)]
    public int Neurons { get; set; }

    internal static TransformOptions Options => new() { Device = Environment.GetEnvironmentVariable("HELIX_DEVICE") ?? "cpu" };

    [GlobalSetup(Target = nameof(Fft))]
    public void PlanFft() => workload = new(nameof(Fft), Neurons, Options with { Kernel = TransformKernel.Fft });

    [GlobalSetup(Target = nameof(DirectFourHelices))]
    public void PlanDirect() => workload = new(nameof(DirectFourHelices), Neurons, Options with { Kernel = TransformKernel.Direct, Helices = [1, 2, 8, 40] });

    [GlobalCleanup]
    public void Dispose()
    {
        workload?.Dispose();
        GC.SuppressFinalize(this);
    }

    [Benchmark]
    public void Fft() => workload!.Run();

    [Benchmark]
    public void DirectFourHelices() => workload!.Run();
}
