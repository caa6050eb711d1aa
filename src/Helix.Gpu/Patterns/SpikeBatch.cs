using Helix.Gpu.Planning;

namespace Helix.Gpu;

/// <summary>Many trials' spikes, end to end. It refers to the caller's arrays, which may be refilled between runs.</summary>
public sealed class SpikeBatch
{
    /// <summary>Describes trials laid out as in a trial file.</summary>
    /// <param name="neuronCount">N, silent neurons included.</param>
    /// <param name="starts">Each trial's start in seconds.</param>
    /// <param name="stops">Each trial's end in seconds.</param>
    /// <param name="offsets">Trial i owns the spikes from offsets[i] up to offsets[i + 1].</param>
    /// <param name="times">Each spike's time in seconds.</param>
    /// <param name="neurons">Each spike's neuron, as a position in 1..N.</param>
    /// <exception cref="HelixInputException">The arrays do not agree with each other.</exception>
    public SpikeBatch(
        int neuronCount,
        ReadOnlyMemory<double> starts,
        ReadOnlyMemory<double> stops,
        ReadOnlyMemory<long> offsets,
        ReadOnlyMemory<double> times,
        ReadOnlyMemory<int> neurons)
    {
        NeuronCount = Limits.CheckNeurons(neuronCount, "The batch");
        Starts = starts;
        Stops = stops;
        Offsets = offsets;
        Times = times;
        Neurons = neurons;
        SpikePattern.CheckPaired(times.Length, neurons.Length);
        if (stops.Length != starts.Length || offsets.Length != starts.Length + 1)
        {
            throw new HelixInputException(
                $"{starts.Length} starts need as many stops and one more offset, but there are {stops.Length} stops and {offsets.Length} offsets.");
        }

        CheckTrials();
    }

    /// <summary>N, silent neurons included.</summary>
    public int NeuronCount { get; }

    /// <summary>The number of trials.</summary>
    public int Count => Starts.Length;

    internal ReadOnlyMemory<double> Starts { get; }

    internal ReadOnlyMemory<double> Stops { get; }

    internal ReadOnlyMemory<long> Offsets { get; }

    internal ReadOnlyMemory<double> Times { get; }

    internal ReadOnlyMemory<int> Neurons { get; }

    internal Backends.Workload Workload => new(Count, Times.Length);

    /// <summary>One trial, on the same arrays.</summary>
    /// <param name="trial">From 0.</param>
    public SpikePattern this[int trial]
    {
        get
        {
            var spikes = new Range((int)Offsets.Span[trial], (int)Offsets.Span[trial + 1]);
            return new(NeuronCount, Starts.Span[trial], Stops.Span[trial], Times[spikes], Neurons[spikes]);
        }
    }

    /// <summary>Copies patterns of one population into a batch.</summary>
    /// <param name="patterns">At least one.</param>
    /// <exception cref="HelixInputException">There is no pattern, or they differ in N.</exception>
    public static SpikeBatch Of(params IReadOnlyList<SpikePattern> patterns)
    {
        ArgumentNullException.ThrowIfNull(patterns);
        if (patterns.Count == 0 || patterns.Any(pattern => pattern.NeuronCount != patterns[0].NeuronCount))
        {
            throw new HelixInputException("A batch needs at least one pattern, and all must have the same number of neurons.");
        }

        long[] offsets = new long[patterns.Count + 1];
        double[] times = new double[patterns.Sum(pattern => pattern.Times.Length)];
        int[] neurons = new int[times.Length];
        for (int trial = 0; trial < patterns.Count; trial++)
        {
            patterns[trial].Times.CopyTo(times.AsMemory((int)offsets[trial]));
            patterns[trial].Neurons.CopyTo(neurons.AsMemory((int)offsets[trial]));
            offsets[trial + 1] = offsets[trial] + patterns[trial].Times.Length;
        }

        double[] starts = [.. patterns.Select(pattern => pattern.Start)], stops = [.. patterns.Select(pattern => pattern.Stop)];
        return new(patterns[0].NeuronCount, starts, stops, offsets, times, neurons);
    }

    /// <summary>Kernels trust the offsets, so they are checked again before each run.</summary>
    internal void CheckTrials()
    {
        ReadOnlySpan<long> offsets = Offsets.Span;
        ReadOnlySpan<double> starts = Starts.Span, stops = Stops.Span;
        for (int trial = 0; trial < starts.Length; trial++)
        {
            Limits.CheckWindow(starts[trial], stops[trial], trial);
            if (offsets[trial] < 0 || offsets[trial] > offsets[trial + 1] || offsets[trial + 1] > Times.Length)
            {
                throw new HelixInputException(
                    $"Trial {trial} has offsets {offsets[trial]} to {offsets[trial + 1]}; offsets must rise from 0 to at most {Times.Length}.");
            }
        }
    }
}
