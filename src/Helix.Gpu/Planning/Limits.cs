using Helix.Gpu.Kernels.Spikes;

namespace Helix.Gpu.Planning;

/// <summary>The largest problems Helix takes. Sizes from a file are checked here before anything is allocated for them.</summary>
internal static class Limits
{
    public const int Neurons = 1 << 25;
    public const int Trials = 1 << 27;
    public const int Threads = 4096;

    public static int CheckNeurons(long count, string place) => count is >= 1 and <= Neurons
        ? (int)count
        : throw new HelixInputException($"{place} has {count:N0} neurons; Helix takes 1 to {Neurons:N0}. Check the input, or split the population.");

    public static int CheckTrials(long count, string place) => count <= Trials
        ? (int)count
        : throw new HelixInputException($"{place} has {count:N0} trials; Helix takes up to {Trials:N0}. Check the input, or split it.");

    public static Window CheckWindow(double start, double stop, int trial) => new Window(start, stop) is { IsValid: true } window
        ? window
        : throw new HelixInputException($"Trial {trial} runs from {start} to {stop} s; its stop must be finite and after its start.");
}
