using Helix.Gpu.IO.Hdf5;

namespace Helix.Gpu.Cli;

/// <summary>
/// Most of a small job's time is the JIT's. While the main thread parses and opens the input, a second core compiles
/// what comes later, by running it on nothing.
/// </summary>
internal static class WarmUp
{
    public static void Start(string? command)
    {
        if (Allocation.Cores > 1 && command is ("transform" or "significance" or "compare" or "decode" or "contrast" or "analyze"))
        {
            new Thread(() => Run(command)) { IsBackground = true }.Start();
        }
    }

    private static void Run(string command)
    {
        var alone = new TransformOptions { Device = "cpu", Threads = 1 };
        if (command == "compare")
        {
            Comparison.Of(new(new ComplexSingle[] { new(0, 0), new(1, 0), new(3, 0) }, [1]), null, new() { Compute = alone });
        }
        else
        {
            // 251 takes Bluestein's algorithm through radix 8, which nearly every size uses.
            HelixTransform.Compute([0.5], [1], 251, 0, 1, alone);
        }

        _ = new JsonObject { ["text"] = "", ["number"] = 1 }.ToJsonString();
        Hdf5Output.WarmUp();
    }
}
