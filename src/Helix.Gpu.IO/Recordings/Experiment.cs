using Helix.Gpu.Backends;
using Helix.Gpu.IO.Sources;

namespace Helix.Gpu.IO.Recordings;

/// <summary>A recording with its neurons and windows chosen. From here on there are only seconds and positions.</summary>
internal sealed class Experiment
{
    private readonly TrialTable table;

    public Experiment(Recording recording, ReadOptions options, Action<string> warn)
    {
        Recording = recording;
        Neurons = new(recording.NeuronIds, recording.NeuronIds, recording.NeuronColumns.Place);
        table = FindTable(options);
        Trials = new TrialWindows(table, options, warn).Cut();
    }

    public Recording Recording { get; }

    public NeuronIndex Neurons { get; }

    public TrialSelection Trials { get; }

    public int NeuronCount => Neurons.Ids.Length;

    /// <summary>An estimate from before the spikes are read: all of them count, up to 20 a second for each neuron.</summary>
    public Workload Workload => new(Trials.Count, Math.Min(Recording.SpikeCount, 20.0 * NeuronCount * Trials.Seconds));

    /// <summary>Makes the spikes readable trial by trial, which for a continuous recording takes a pass over it.</summary>
    /// <param name="resources">The whole job's.</param>
    /// <param name="reserved">Memory that the rest of the job needs at least.</param>
    /// <param name="progress">Told the share done.</param>
    /// <param name="cancellation">Stops the pass.</param>
    public TrialSource OpenSource(Resources resources, long reserved, Action<double>? progress, CancellationToken cancellation)
    {
        // Four more bytes a neuron go to the list of helices in a result.
        long held = Neurons.Bytes + 4L * NeuronCount + Trials.Bytes;
        return table.Offsets is { } offsets
            ? new OwnedSpikes(this, offsets, held)
            : new SharedSpikes(this, held, resources, reserved, progress, cancellation);
    }

    /// <summary>A recording with no trials is one trial that starts at 0.</summary>
    private TrialTable FindTable(ReadOptions options)
    {
        string name = options.Trials ?? "trials", tables = Wording.List(Recording.TrialTables);
        return Recording.TrialTables.Contains(name) ? Recording.ReadTrials(name)
            : options.Trials is not null || options.Align is not null ? throw new HelixInputException($"{Recording.Path} has no table '{name}'. Its tables for --trials are: {tables}.")
            : options.Window is not null ? new(new(Recording.Path, 1), [0], [double.NaN])
            : throw new HelixInputException(
                $"{Recording.Path} has no table named 'trials'. Give a window on its clock with --window A:B, or a table with --trials (it has: {tables}).");
    }
}
