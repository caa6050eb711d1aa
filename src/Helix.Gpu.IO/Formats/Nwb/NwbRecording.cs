using Helix.Gpu.IO.Containers.Arrays;
using Helix.Gpu.IO.Containers.Hdf5;
using Helix.Gpu.IO.Containers.Tables;
using Helix.Gpu.IO.Recordings;
using Helix.Gpu.Kernels.Simd;
using Helix.Gpu.Kernels.Spikes;
using Helix.Gpu.Messages;
using Helix.Gpu.Orchestration;
using Helix.Gpu.Planning;

namespace Helix.Gpu.IO.Formats.Nwb;

/// <summary>An NWB file's units table, and its tables of intervals and events.</summary>
internal sealed class NwbRecording : RawRecording
{
    private const string NeedsSpikes = "Helix needs sorted spikes: use a file with a units table that has spike times.";

    private readonly Hdf5File file;
    private readonly string units;
    private readonly NumberArray times;
    private readonly long[] offsets;
    private readonly OrderedDictionary<string, string> groupOfTable = [];

    public NwbRecording(Hdf5File file, SourceOptions options)
        : base(file.Path)
    {
        this.file = file;
        units = ChooseUnitsTable(file, options.Population);
        times = file.Dataset($"{units}/spike_times", NeedsSpikes).Vector();
        var ids = file.Dataset($"{units}/id", NeedsSpikes).Vector();
        int neurons = Limits.CheckNeurons(ids.Length, ids.Place);
        offsets = ReadIndex("spike_times", neurons, times.Length);
        NeuronIds = ids.ToIntegers();
        NeuronColumns = NwbTable.Read(file, units, neurons);
        Electrodes.AddTo(NeuronColumns, file, units, options.Warn);
        FindTables("intervals", "start_time", options.Warn);
        FindTables("events", "timestamp", options.Warn);
    }

    public override string Format => "NWB";

    public override long[] NeuronIds { get; }

    public override Table NeuronColumns { get; }

    public override long SpikeCount => offsets[^1];

    public override bool IsStoredByNeuron => true;

    public override long[] RisingStretches => offsets;

    public override long SpikeBlock => times.Block;

    public override long ReaderBytes => times.ReaderBytes;

    public override IReadOnlyList<string> TrialTables => groupOfTable.Keys;

    public override NumberType? StoredTimes => times.Type;

    public override IReadOnlyList<string> Files => file.Files;

    /// <summary>Of the sequences that the simulator planted; null in any other file.</summary>
    public double? PlantedDuration =>
        file.IsDataset(SimulatedRecordingWriter.DurationPath)
        && file.Dataset(SimulatedRecordingWriter.DurationPath) is { IsVector: true, IsNumeric: true, Length: > 0 } durations
        && durations.Length <= NeuronIds.Length
            ? durations.Vector().ToDoubles()[0]
            : null;

    public override TrialTable ReadTrials(string name)
    {
        string group = groupOfTable[name];
        if (group.StartsWith("events/", StringComparison.Ordinal))
        {
            return ReadEvents(group);
        }

        var starts = file.Dataset($"{group}/start_time").Vector();
        int rows = Limits.CheckTrials(starts.Length, starts.Place);
        var stops = file.Dataset($"{group}/stop_time").Vector().Expect(rows, "one for each start_time");
        return new(NwbTable.Read(file, group, rows), starts.ToDoubles(), stops.ToDoubles());
    }

    public override IReadOnlyList<Window> InvalidTimes() => TrialTables.Contains("invalid_times") && ReadTrials("invalid_times") is var table
        ? [.. table.Starts!.Zip(table.Stops!, (start, stop) => new Window(start, stop))]
        : [];

    public override long[]? CountUnobserved(NeuronIndex neurons, TrialSelection trials)
    {
        if (!file.IsDataset($"{units}/obs_intervals"))
        {
            return null;
        }

        var dataset = file.Dataset($"{units}/obs_intervals");
        if (dataset.Length != 0 && dataset.Shape is not [_, 2])
        {
            throw new HelixInputException($"{dataset.Place} must be intervals × 2. Write the file again.");
        }

        long[] index = ReadIndex("obs_intervals", NeuronIds.Length, dataset.Length / 2);
        var reader = dataset.Numbers().OpenReader();
        var observation = new Observation(trials);
        for (int unit = 0; unit < NeuronIds.Length; unit++)
        {
            // A unit with no intervals says nothing of when it was observed.
            if (neurons[NeuronIds[unit]] != NeuronIndex.LeftOut && index[unit + 1] > index[unit])
            {
                double[] edges = new double[2 * Limits.CheckTrials(index[unit + 1] - index[unit], dataset.Place)];
                reader.Read(2 * index[unit], edges);
                observation.Add(edges);
            }
        }

        return observation.Unobserved;
    }

    public override SpikeReader OpenSpikes(NeuronIndex index)
    {
        var reader = times.OpenReader();
        Action<int, long, SpikeSpan> fill = (unit, _, part) => VectorMath.Fill(part.PositionSpan, index[NeuronIds[unit]]);
        return (first, spikes) =>
        {
            reader.Read(first, spikes.TimeSpan);
            RaggedOffsets.ForEachRow(offsets, first, spikes, fill);
        };
    }

    public override void Dispose() => file.Dispose();

    private static string ChooseUnitsTable(Hdf5File file, string? named)
    {
        bool HasSpikes(string group) => file.IsDataset($"{group}/spike_times");
        if (named is null && HasSpikes("units"))
        {
            return "units";
        }

        // With no table at all, reading the usual one says what is missing.
        string[] tables = [.. file.GroupsUnder("processing", "analysis").Prepend("units").Where(HasSpikes)];
        return tables.Length == 0 ? "units" : SourceOptions.Choose(file.Path, $"{OptionName.Population}", named, tables, "units tables");
    }

    /// <summary>A table goes by its own name, or by its path if that name is taken.</summary>
    private void FindTables(string parent, string timeColumn, Action<string> warn)
    {
        if (file.BrokenLinks("").Contains(parent))
        {
            warn($"{file.Path}: /{parent} is a link whose target is missing, so its tables cannot be used.");
            groupOfTable.TryAdd(parent == "intervals" ? "trials" : parent, $"{parent}/trials");
            return;
        }

        // A table whose link is broken stays on offer, so that asking for it names the link.
        string[] broken = file.BrokenLinks(parent);
        foreach (string name in (string[])[.. file.Children(parent), .. broken])
        {
            string group = $"{parent}/{name}";
            bool isTable = broken.Contains(name) || file.BrokenLinks(group).Contains(timeColumn) || file.IsDataset($"{group}/{timeColumn}");
            if (isTable && !groupOfTable.TryAdd(name, group))
            {
                groupOfTable.Add(group, group);
            }
        }
    }

    /// <summary>Each event starts a trial, which has an end only if the events have a duration.</summary>
    private TrialTable ReadEvents(string group)
    {
        var stamps = file.Dataset($"{group}/timestamp").Vector();
        var columns = NwbTable.Read(file, group, Limits.CheckTrials(stamps.Length, stamps.Place));
        double[] starts = stamps.ToDoubles();
        double[]? durations = columns.Names.Contains("duration") ? columns.Numbers("duration", "a trial's window") : null;
        return new(columns, starts, durations?.Zip(starts, (duration, start) => start + duration).ToArray());
    }

    /// <summary>A ragged column's index holds only the ends of its rows.</summary>
    private long[] ReadIndex(string column, int neurons, long length)
    {
        var index = file.Dataset($"{units}/{column}_index").Vector().Expect(neurons, "one for each unit");
        long[] all = [0, .. index.ToIntegers()];
        RaggedOffsets.Check(all, length, index.Place, firstIndex: -1);
        return all;
    }
}
