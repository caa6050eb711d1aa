using Helix.Gpu.IO.Containers.Arrays;
using Helix.Gpu.IO.Containers.Hdf5;
using Helix.Gpu.IO.Containers.Tables;
using Helix.Gpu.IO.Recordings;
using Helix.Gpu.Planning;

namespace Helix.Gpu.IO.Formats.TrialFiles;

/// <summary>Helix's plain HDF5 input, as docs/formats.md describes it.</summary>
internal sealed class TrialFile : PairedRecording
{
    public const string FormatName = "helix-trials";

    private const string SeeDocs = "docs/formats.md shows what a trial file holds.";

    private readonly Hdf5File file;

    public TrialFile(Hdf5File file)
        : base(file.Path)
    {
        this.file = file;
        file.CheckFormatVersion();
        var ids = file.Dataset("neurons/id", SeeDocs).Vector();
        NeuronColumns = Hdf5Table.Read(file, "neurons", Limits.CheckNeurons(ids.Length, ids.Place));
        NeuronIds = ids.ToIntegers();
        Times = file.Dataset("spikes/time", SeeDocs).Vector();
        Ids = file.Dataset("spikes/neuron", SeeDocs).Vector().Expect(Times.Length, "one for each of /spikes/time");
    }

    public override string Format => "trial file";

    public override long[] NeuronIds { get; }

    public override Table NeuronColumns { get; }

    public override SpikeOrder Order => SpikeOrder.Any;

    public override bool IsCutIntoTrials => true;

    public override IReadOnlyList<string> TrialTables => ["trials"];

    public override IReadOnlyList<string> Files => file.Files;

    protected override NumberArray Times { get; }

    protected override NumberArray Ids { get; }

    public override TrialTable ReadTrials(string name)
    {
        var starts = file.Dataset("trials/start", SeeDocs).Vector();
        int rows = Limits.CheckTrials(starts.Length, starts.Place);
        var stops = file.Dataset("trials/stop", SeeDocs).Vector().Expect(rows, "one for each start");
        var stored = file.Dataset("trials/offset", SeeDocs).Vector().Expect(rows + 1, "one more than there are trials");
        long[] offsets = stored.ToIntegers();
        RaggedOffsets.Check(offsets, Times.Length, stored.Place);
        return new(Hdf5Table.Read(file, "trials", rows), starts.ToDoubles(), stops.ToDoubles(), offsets);
    }

    public override void Dispose() => file.Dispose();
}
