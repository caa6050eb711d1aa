namespace Helix.Gpu;

/// <summary>The transform in one call. For many calls of one size, keep a <see cref="HelixPlan"/>.</summary>
public static class HelixTransform
{
    /// <summary>The fingerprint of one trial given as plain arrays.</summary>
    /// <param name="times">Each spike's time in seconds.</param>
    /// <param name="neurons">Each spike's neuron, as a position in 1..N.</param>
    /// <param name="neuronCount">N, silent neurons included.</param>
    /// <param name="start">The window's start in seconds.</param>
    /// <param name="stop">The window's end in seconds.</param>
    /// <param name="options">Null for all helices in single precision.</param>
    /// <exception cref="HelixInputException">The spikes or options cannot be used.</exception>
    public static Fingerprint Compute(double[] times, int[] neurons, int neuronCount, double start, double stop, TransformOptions? options = null)
    {
        var pattern = new SpikePattern(neuronCount, start, stop, times, neurons);
        using var plan = new HelixPlan(neuronCount, options);
        return plan.Execute(pattern);
    }

    /// <summary>The fingerprint of each trial in a batch.</summary>
    /// <param name="batch">The trials.</param>
    /// <param name="options">Null for all helices in single precision.</param>
    /// <exception cref="HelixInputException">The spikes or options cannot be used.</exception>
    public static Fingerprint[] ComputeBatch(SpikeBatch batch, TransformOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(batch);
        using var plan = new HelixPlan(batch.NeuronCount, options);
        return plan.Execute(batch);
    }
}
