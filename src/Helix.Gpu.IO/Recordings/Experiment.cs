using Helix.Gpu.Backends;
using Helix.Gpu.IO.Containers.Arrays;
using Helix.Gpu.IO.Recordings.Sources;
using Helix.Gpu.Messages;
using Helix.Gpu.Orchestration;

namespace Helix.Gpu.IO.Recordings;

/// <summary>A recording with its neurons and windows chosen. From here on there are only seconds and positions.</summary>
internal sealed class Experiment
{
    private readonly TrialTable table;

    /// <param name="recording">Stays the caller's.</param>
    /// <param name="options">Choose the neurons and windows.</param>
    /// <param name="choice">The options' neurons, if they have been chosen already.</param>
    public Experiment(RawRecording recording, ReadOptions options, NeuronChoice? choice = null)
    {
        Recording = recording;
        Choice = choice ?? new(recording, options);
        Spikes = new(recording, Neurons, options.Source);
        table = TrialTables.Find(recording, options, Spikes);
        Trials = new TrialWindows(table, options, [.. recording.InvalidTimes()]).Cut();
        WindowChecks.Run(recording, table, Trials, options);
        if (recording.CountUnobserved(Neurons, Trials) is { } unobserved)
        {
            NoteUnobserved(unobserved, options.Source.Warn);
        }

        // Last, because a linked file is known only once something in it has been read.
        Files = [.. recording.Files, .. new[] { options.Trials, options.NeuronTable }.OfType<string>().Where(File.Exists)];
    }

    public RawRecording Recording { get; }

    /// <summary>Every file that is read, the tables too.</summary>
    public IReadOnlyList<string> Files { get; }

    public NeuronChoice Choice { get; }

    public NeuronIndex Neurons => Choice.Index;

    public SpikeTimes Spikes { get; }

    public TrialSelection Trials { get; }

    /// <summary>False if the windows are only stretches of the recording's clock.</summary>
    public bool HasTrials => !table.IsStandIn;

    /// <summary>True if no spike can be of a neuron that is left out.</summary>
    public bool HasAllNeurons => Neurons.Ids == Recording.NeuronIds;

    public int NeuronCount => Neurons.Ids.Length;

    /// <summary>Four of these bytes for each neuron go to the list of helices in a result.</summary>
    public long HeldBytes => Neurons.Bytes + 4L * NeuronCount + Trials.Bytes + Recording.HeldBytes;

    /// <summary>An estimate from before the spikes are read: all of them count, up to 20 a second for each neuron.</summary>
    public Workload Workload => new(Trials.Count, Math.Min(Recording.SpikeCount, 20.0 * NeuronCount * Trials.Seconds));

    /// <summary>A bound on the spikes of all windows together, where each counts once for every window that holds it.</summary>
    public double MostWindowSpikes
    {
        get
        {
            if (OwnsSpikes)
            {
                long[] offsets = table.Offsets!;
                return Trials.Owners?.Sum(owner => offsets[owner + 1] - offsets[owner]) ?? Recording.SpikeCount;
            }

            // A trial's own spikes are in no other trial's windows.
            var clocks = Enumerable.Range(0, Trials.Count).GroupBy(window => table.Offsets is null ? 0 : Trials.OwningRows[window]);
            return (double)Recording.SpikeCount * clocks.Max(MostOverlapping);
        }
    }

    private bool OwnsSpikes => table.Offsets is not null && !Trials.IsSliding;

    /// <summary>With this much, <see cref="OpenSource"/> succeeds and leaves a pass its least, and this much for its sinks.</summary>
    public double EnoughBytes(long reserved, double sinkBytes) => HeldBytes + (OwnsSpikes
        ? reserved + sinkBytes + Recording.ReaderBytes
        : SharedSpikes.EnoughBytes(Recording, Trials.Count, reserved, sinkBytes));

    /// <summary>Makes the spikes readable trial by trial, which for a continuous recording takes a pass over it.</summary>
    /// <param name="resources">The whole job's.</param>
    /// <param name="reserved">Memory that the rest of the job needs at least.</param>
    /// <param name="progress">Told the share done.</param>
    /// <param name="cancellation">Stops the pass.</param>
    /// <param name="share">Leaves only a shard's own trials whole.</param>
    public TrialSource OpenSource(
        Resources resources, long reserved, Action<double>? progress, CancellationToken cancellation, ShardShare? share = null)
    {
        if (OwnsSpikes)
        {
            return new OwnedSpikes(this, table.Offsets!, HeldBytes);
        }

        double segmentBytes = (double)SharedSpikes.MostBytesPerWindow / 2 * Trials.Count;
        resources.Require(HeldBytes + segmentBytes, $"Reading {Recording.Path}");

        ISegments segments = table.Offsets is null
            ? new TimeSegments(Trials.Starts, Trials.Stops)
            : new OwnedSegments(Trials, table.Offsets);
        return new SharedSpikes(this, share, segments, HeldBytes, resources, reserved, progress, cancellation);
    }

    /// <summary>
    /// For each window, the row of the recording's own table whose spikes it takes; null if trials do not own their spikes.
    /// A table file can list silent trials too, so its rows may differ. Of a silent window the answer means nothing.
    /// </summary>
    public long[]? StoredRows()
    {
        if (table.Offsets is not { } offsets)
        {
            return null;
        }

        long[] stored = Recording.ReadTrials("trials").Offsets!;
        return Array.ConvertAll(Trials.OwningRows, row => (long)RaggedOffsets.RowOf(stored, offsets[row]));
    }

    /// <summary>All-zero fingerprints nearly always mean that the spikes and the windows are on different clocks.</summary>
    public HelixInputException NoSpikeInAnyWindow()
    {
        var range = Spikes.Range(0, Recording.SpikeCount);
        string spikes = range.Length >= 0 ? $"its spikes run from {range.Start:G9} to {range.Stop:G9} s" : "it has none";
        return new(
            $"No spike of {Recording.Path} lies in any window: {spikes}, "
            + $"and the windows from {Trials.Starts.Min():G9} to {Trials.Stops.Max():G9} s. "
            + $"Check {OptionName.TimeUnit}, {OptionName.SampleRate} and {OptionName.TimeOffset}.");
    }

    private int MostOverlapping(IEnumerable<int> windows)
    {
        double[] starts = [.. windows.Select(window => Trials.Starts[window]).Order()];
        double[] stops = [.. windows.Select(window => Trials.Stops[window]).Order()];
        int most = 1;
        for (int begun = 0, ended = 0; begun < starts.Length; begun++)
        {
            while (ended < begun && stops[ended] <= starts[begun])
            {
                ended++;
            }

            most = Math.Max(most, begun + 1 - ended);
        }

        return most;
    }

    private void NoteUnobserved(long[] unobserved, Action<string> warn)
    {
        int windows = unobserved.Count(count => count > 0);
        if (windows == 0)
        {
            return;
        }

        Trials.Columns.Prevail(new("unobserved_neurons", unobserved));
        warn(
            $"By obs_intervals, in {windows:N0} of {Wording.Count(Trials.Count, "window")} "
            + $"up to {Wording.Count(unobserved.Max(), "neuron")} went unobserved for some of the time, which looks like silence. "
            + $"Fingerprints count them in /trials/unobserved_neurons; narrow {OptionName.Window} or {OptionName.Neurons} to avoid it.");
    }
}
