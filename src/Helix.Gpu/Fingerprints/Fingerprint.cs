using Helix.Gpu.Backends.Cpu;
using Helix.Gpu.Kernels.Spikes;
using Helix.Gpu.Planning;

namespace Helix.Gpu;

/// <summary>One trial's helix contributions μ_k.</summary>
public sealed class Fingerprint
{
    private readonly TransformJob job;
    private readonly Window window;
    private readonly Complex[] values;

    internal Fingerprint(TransformJob job, Window window, Complex[] values)
    {
        this.job = job;
        this.window = window;
        this.values = values;
    }

    /// <summary>N.</summary>
    public int NeuronCount => job.Neurons;

    /// <summary>The contributions of the chosen helices in their order; by default entry c is helix c + 1.</summary>
    public ReadOnlyMemory<Complex> Values => values;

    internal TransformJob Job => job;

    /// <summary>The contribution of one helix.</summary>
    /// <param name="helix">k, from 1. Helix N is synchrony.</param>
    /// <exception cref="HelixInputException">That helix was not computed.</exception>
    public Complex this[int helix]
    {
        get
        {
            int column = job.Chosen is null ? helix - 1 : Array.IndexOf(job.Chosen, helix);
            return (uint)column < (uint)values.Length
                ? values[column]
                : throw new HelixInputException($"Helix {helix} is not in this fingerprint; choose it, within 1 to {job.Neurons}, in the options.");
        }
    }

    /// <summary>The inverse transform: each neuron's sum of phasors. Entry i is position i + 1.</summary>
    /// <exception cref="HelixInputException">Only some helices were computed.</exception>
    public Complex[] NeuronSums() => job.Chosen is null
        ? InverseTransform.Of(values)
        : throw new HelixInputException("The inverse needs all helices; leave TransformOptions.Helices unset.");

    /// <summary>
    /// Each neuron's spike time, for patterns in which neurons fire at most once. Entry i is position i + 1.
    /// It is NaN where the sum is not that of one spike: the neuron was silent, or fired more often.
    /// </summary>
    /// <exception cref="HelixInputException">Only some helices were computed, or the harmonic is not 1.</exception>
    public double[] SpikeTimes()
    {
        if (job.Harmonic != 1)
        {
            throw new HelixInputException($"Harmonic {job.Harmonic} does not determine spike times; transform with harmonic 1.");
        }

        return Array.ConvertAll(NeuronSums(), sum =>
        {
            // Rounding must not carry a spike at the very start round to the end.
            double turns = sum.Phase / Math.Tau;
            turns = turns < -job.Tolerance / 4 ? turns + 1 : Math.Max(turns, 0);
            return Math.Abs(sum.Magnitude - 1) <= 100 * job.Tolerance ? window.Start + turns * window.Length : double.NaN;
        });
    }
}
