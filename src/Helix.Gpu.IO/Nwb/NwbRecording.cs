using Helix.Gpu.IO.Arrays;
using Helix.Gpu.IO.Hdf5;
using Helix.Gpu.IO.Recordings;
using Helix.Gpu.IO.Tables;

namespace Helix.Gpu.IO.Nwb;

/// <summary>An NWB file's units table and interval tables.</summary>
internal sealed class NwbRecording : Recording
{
    private const string Units = "units";

    private readonly Hdf5File file;
    private readonly NumberArray times;
    private readonly long[] offsets;

    public NwbRecording(Hdf5File file)
        : base(file.Path)
    {
        const string NeedsSpikes = "Helix needs sorted spikes: use a file with a units table that has spike times.";
        this.file = file;
        var ids = file.Dataset($"{Units}/id", NeedsSpikes).Vector();
        int neurons = Limits.CheckNeurons(ids.Length, ids.Place);
        times = file.Dataset($"{Units}/spike_times", NeedsSpikes).Vector();
        var index = file.Dataset($"{Units}/spike_times_index", NeedsSpikes).Vector().Expect(neurons, "one for each unit");
        offsets = [0, .. index.ToIntegers()];
        RaggedOffsets.Check(offsets, times, index.Place, firstIndex: -1);
        NeuronIds = ids.ToIntegers();
        NeuronColumns = Hdf5Table.Read(file, Units, neurons);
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

    public override SpikeReader OpenSpikes(NeuronIndex index)
    {
        var reader = times.OpenReader();
        return (first, spikes) =>
        {
            reader.Read(first, spikes.TimeSpan);
            for (int unit = RaggedOffsets.RowOf(offsets, first), done = 0; done < spikes.Count; unit++)
            {
                int end = (int)Math.Min(offsets[unit + 1] - first, spikes.Count);
                spikes.PositionSpan[done..end].Fill(index[NeuronIds[unit]]);
                done = end;
            }
        };
    }

    public override void Dispose() => file.Dispose();
}
