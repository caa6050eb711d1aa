using Helix.Gpu.IO.Hdf5;

namespace Helix.Gpu.Cli;

/// <summary>
/// Most of a small job's time is the JIT's. While the main thread parses and opens the input, a second core compiles
/// what comes later, by running it on nothing.
/// </summary>
internal static class WarmUp
{
    public static void Start()
    {
        if (Environment.ProcessorCount > 1)
        {
            new Thread(Run) { IsBackground = true }.Start();
        }
    }

    private static void Run()
    {
        // 251 takes Bluestein's algorithm through radix 4 and 8, which nearly every size uses.
        HelixTransform.Compute([0.5], [1], 251, 0, 1, new() { Device = "cpu", Threads = 1 });
        _ = new JsonObject { ["text"] = "", ["number"] = 1 }.ToJsonString();
        Hdf5Output.WarmUp();
    }
}
