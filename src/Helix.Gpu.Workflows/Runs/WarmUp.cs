using System.Text.Json.Nodes;
using Helix.Gpu.Analysis;
using Helix.Gpu.Orchestration;

namespace Helix.Gpu.Workflows.Runs;

/// <summary>
/// Most of a small job's time is the JIT's. While the main thread parses and opens the input, a second core compiles
/// what comes later, by running it on nothing.
/// </summary>
internal static class WarmUp
{
    private const int MostNeurons = 1 << 15;
    private static int warmedNeurons;

    public static void Start(string? command)
    {
        if (Allocation.Cores > 1 && command is ("transform" or "significance" or "compare" or "decode" or "contrast" or "analyze"))
        {
            InBackground(() => Run(command));
        }
    }

    /// <summary>Compiles one job's own FFT while its output is set up and its recording is read. Otherwise every thread would wait for that.</summary>
    public static void Start(int neurons, TransformOptions options)
    {
        bool hasSpareCore = Allocation.Cores > 1 && options.Threads != 1;
        if (hasSpareCore && neurons <= MostNeurons && Interlocked.Exchange(ref warmedNeurons, neurons) != neurons)
        {
            var alone = new TransformOptions { Device = "cpu", Threads = 1, Precision = options.Precision, SimdBits = options.SimdBits };
            InBackground(() => HelixTransform.Compute([0.5], [1], neurons, 0, 1, alone));
        }
    }

    private static void InBackground(ThreadStart work) => new Thread(work) { IsBackground = true }.Start();

    private static void Run(string command)
    {
        var alone = new TransformOptions { Device = "cpu", Threads = 1 };
        if (command == "compare")
        {
            ComplexSingle[] rows = [new(0, 0), new(1, 0), new(3, 0)];
            Comparison.Of(new(rows, [1]), null, new() { Compute = alone });
        }
        else
        {
            // This compiles the neuron sums, which every job needs.
            HelixTransform.Compute([0.5], [1], 1, 0, 1, alone);
        }

        _ = new JsonObject { ["text"] = "", ["number"] = 1 }.ToJsonString();
    }
}
