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

/// <summary>An NWB file's units table and interval tables.</summary>
internal sealed class NwbRecording : RawRecording
{
    private const string NeedsSpikes = "Helix needs sorted spikes: use a file with a units table that has spike times.";

    private readonly Hdf5File file;
    private readonly string units;
    private readonly NumberArray times;
    private readonly long[] offsets;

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
        NeuronColumns = Hdf5Table.Read(file, units, neurons);
        TrialTables = [.. file.Children("intervals").Where(name => file.IsDataset($"intervals/{name}/start_time"))];
    }

    public override string Format => "NWB";

    public override long[] NeuronIds { get; }

    public override Table NeuronColumns { get; }

    public override long SpikeCount => offsets[^1];

    public override long SpikeBlock => times.Block;

    public override long ReaderBytes => times.ReaderBytes;

    public override IReadOnlyList<string> TrialTables { get; }

    public override TrialTable ReadTrials(string name)
    {
        var starts = file.Dataset($"intervals/{name}/start_time").Vector();
        int rows = Limits.CheckTrials(starts.Length, starts.Place);
        var stops = file.Dataset($"intervals/{name}/stop_time").Vector().Expect(rows, "one for each start_time");
        return new(Hdf5Table.Read(file, $"intervals/{name}", rows), starts.ToDoubles(), stops.ToDoubles());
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

    /// <summary>A ragged column's index holds only the ends of its rows.</summary>
    private long[] ReadIndex(string column, int neurons, long length)
    {
        var index = file.Dataset($"{units}/{column}_index").Vector().Expect(neurons, "one for each unit");
        long[] all = [0, .. index.ToIntegers()];
        RaggedOffsets.Check(all, length, index.Place, firstIndex: -1);
        return all;
    }
}
