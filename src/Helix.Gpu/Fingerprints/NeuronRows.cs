namespace Helix.Gpu.Fingerprints;

/// <summary>A complex number for each trial and neuron, in memory, on disk, or worked out as it is read.</summary>
/// <param name="Count">Of trials.</param>
/// <param name="Neurons">N. Column c is position c + 1.</param>
/// <param name="Read">Reads consecutive neurons of one trial, from any thread.</param>
internal sealed record NeuronRows(int Count, int Neurons, RowReader Read)
{
    public NeuronRows Trials(int[] trials) => new(trials.Length, Neurons, (trial, first, target) => Read(trials[trial], first, target));
}

/// <summary>Many trials' neuron sums s_y at some harmonics. Harmonic 0, the spike counts, is always among them.</summary>
internal sealed class HarmonicSums(int[] harmonics, NeuronRows[] sums)
{
    /// <summary>Ascending, from 0.</summary>
    public int[] Harmonics => harmonics;

    /// <summary>The real parts are the spike counts.</summary>
    public NeuronRows Counts => sums[0];

    public NeuronRows this[int harmonic] => sums[Array.IndexOf(harmonics, harmonic)];

    public HarmonicSums Trials(int[] trials) => new(harmonics, Array.ConvertAll(sums, rows => rows.Trials(trials)));
}
