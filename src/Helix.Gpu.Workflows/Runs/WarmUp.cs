using Helix.Gpu.Analysis;
using Helix.Gpu.Backends;
using Helix.Gpu.Kernels.Memory;
using Helix.Gpu.Orchestration;
using Helix.Gpu.Planning;

namespace Helix.Gpu.Workflows.Runs;

/// <summary>
/// Most of a small job's time is the JIT's. While the main thread parses and opens the input, a second core compiles
/// what comes later, by running it on nothing.
/// </summary>
internal static class WarmUp
{
    private const int MostNeurons = 1 << 15;
    private static string? warmedJob;
    private static bool areSumsBegun;

    private static TransformOptions Alone => new() { Device = "cpu", Threads = 1 };

    public static void Start(string? command)
    {
        if (Allocation.Cores > 1 && command is "compare")
        {
            InBackground(Compare);
        }
        else if (Allocation.Cores > 1 && command is ("transform" or "significance" or "decode" or "contrast" or "analyze"))
        {
            // One neuron is enough for the neuron sums, which every job needs.
            areSumsBegun = true;
            InBackground(() => Transform(neurons: 1, hasSpike: true, Alone));
        }
    }

    /// <summary>A command's FFT is known, if it has the usual options, long before its plan is.</summary>
    public static void Expect(int neurons)
    {
        if (areSumsBegun)
        {
            Start(neurons, new());
        }
    }

    /// <summary>Compiles one job's own FFT while its output is set up and its recording is read. Otherwise every thread would wait for that.</summary>
    public static void Start(int neurons, TransformOptions options)
    {
        bool hasSpareCore = Allocation.Cores > 1 && options.Threads != 1;
        string job = $"{neurons} {(int)options.Precision} {options.SimdBits ?? 0}";
        if (hasSpareCore && neurons <= MostNeurons && Interlocked.Exchange(ref warmedJob, job) != job)
        {
            // With a spike, this thread would only wait for the one that is compiling the same sums.
            bool needsOwnSums = !areSumsBegun || options.Precision != Precision.Single || options.SimdBits is not null;
            var alone = Alone with { Precision = options.Precision, SimdBits = options.SimdBits };
            InBackground(() => Transform(neurons, hasSpike: needsOwnSums, alone));
        }
    }

    private static void InBackground(ThreadStart work) => new Thread(work) { IsBackground = true }.Start();

    private static void Compare()
    {
        ComplexSingle[] rows = [new(0, 0), new(1, 0), new(3, 0)];
        Comparison.Of(new(rows, [1]), null, new() { Compute = Alone });
    }

    /// <summary>One trial, past the public classes: they would have to be compiled too, and no command uses them.</summary>
    private static unsafe void Transform(int neurons, bool hasSpike, TransformOptions options)
    {
        double start = 0, stop = 1, time = 0.5;
        int position = 1;
        long* offsets = stackalloc long[] { 0, hasSpike ? 1 : 0 };
        var source = new MemorySource();
        source.Point(trials: 1, &start, &stop, offsets, &time, &position);

        var job = new TransformJob(neurons, options);
        using var row = new NativeBuffer(job.RowBytes);
        var sink = new MemorySink();
        sink.Point(row.As<byte>(), job.RowBytes);

        using var orchestrator = new Orchestrator(job, options, new Workload(1, 1));
        orchestrator.Run(source, sink);
    }
}
