using Helix.Gpu.Planning;

namespace Helix.Gpu;

/// <summary>One trial's spikes. It refers to the caller's arrays and does not copy them.</summary>
public sealed class SpikePattern
{
    /// <summary>Describes a trial. Spikes outside [start, stop) are left out of its fingerprint.</summary>
    /// <param name="neuronCount">N, silent neurons included.</param>
    /// <param name="start">The window's start in seconds.</param>
    /// <param name="stop">The window's end in seconds.</param>
    /// <param name="times">Each spike's time in seconds, in any order.</param>
    /// <param name="neurons">Each spike's neuron, as a position in 1..N.</param>
    /// <exception cref="HelixInputException">The arrays differ in length, or N or the window is impossible.</exception>
    public SpikePattern(int neuronCount, double start, double stop, ReadOnlyMemory<double> times, ReadOnlyMemory<int> neurons)
    {
        NeuronCount = Limits.CheckNeurons(neuronCount, "The pattern");
        (Start, Stop) = Limits.CheckWindow(start, stop, 0);
        CheckPaired(times.Length, neurons.Length);
        Times = times;
        Neurons = neurons;
    }

    /// <summary>N, silent neurons included.</summary>
    public int NeuronCount { get; }

    /// <summary>The window's start in seconds.</summary>
    public double Start { get; }

    /// <summary>The window's end in seconds.</summary>
    public double Stop { get; }

    /// <summary>Each spike's time in seconds.</summary>
    public ReadOnlyMemory<double> Times { get; }

    /// <summary>Each spike's neuron, as a position in 1..N.</summary>
    public ReadOnlyMemory<int> Neurons { get; }

    internal static void CheckPaired(int times, int neurons)
    {
        if (times != neurons)
        {
            throw new HelixInputException($"There are {times} spike times but {neurons} neurons; give one neuron for each time.");
        }
    }
}
