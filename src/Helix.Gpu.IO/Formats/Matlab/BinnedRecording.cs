using Helix.Gpu.IO.Containers.Arrays;
using Helix.Gpu.IO.Containers.Mat;
using Helix.Gpu.IO.Containers.Tables;
using Helix.Gpu.IO.Recordings;
using Helix.Gpu.Messages;
using Helix.Gpu.Planning;

namespace Helix.Gpu.IO.Formats.Matlab;

/// <summary>
/// A struct for each trial, with a neurons × bins matrix of counts, as GPFA and DataHigh keep them.
/// A spike lies at the start of its bin, and each trial runs from 0 for its own length.
/// </summary>
internal sealed class BinnedRecording : RawRecording
{
    private readonly MatFile file;
    private readonly MatCells matrices;
    private readonly TrialTable trials;

    // Each trial's first piece, and each piece's first spike; both end with the total.
    private readonly long[] firstPieces, pieceOffsets;

    public BinnedRecording(MatFile file, SpikeVariable variable, SourceOptions options)
        : base(file.Path)
    {
        this.file = file;
        matrices = variable.Cells;
        if (!matrices.IsVector)
        {
            throw new HelixInputException($"{variable.Owner.Place} is {variable.Owner.Description}. Save it as a vector of trials.");
        }

        int count = Limits.CheckTrials(matrices.Length, matrices.Place);
        var reader = new CountReader();
        List<long> pieces = [0], offsets = [0], bins = [];
        long neurons = 0;
        foreach (var matrix in matrices.All())
        {
            reader.Open(matrix);
            neurons = matrix.IsEmpty ? neurons : SameNeurons(matrix, neurons);
            for (long piece = 0; piece < reader.Pieces; piece++)
            {
                options.Cancellation.ThrowIfCancellationRequested();
                offsets.Add(offsets[^1] + reader.CountSpikes(piece));
            }

            pieces.Add(offsets.Count - 1);
            bins.Add(matrix.Shape[1]);
            ReaderBytes = Math.Max(ReaderBytes, reader.ReaderBytes);
        }

        firstPieces = [.. pieces];
        pieceOffsets = [.. offsets];
        NeuronIds = [.. Enumerable.Range(1, Limits.CheckNeurons(neurons, matrices.Place)).Select(id => (long)id)];
        NeuronColumns = new(matrices.Place, NeuronIds.Length);
        NeuronColumns.Add(new Column("id", NeuronIds));

        string found = $"{matrices.Place} is read as binned trials: {Wording.Count(count, "trial")} of {Wording.Count(neurons, "neuron")} "
            + $"× up to {Wording.Count(bins.Max(), "bin")}.";
        double rate = BinsPerSecond(options, found);
        TicksPerSecond = rate;
        options.Warn($"{found} Each spike is put at the start of its {1000 / rate:G6} ms bin.");
        trials = new(
            FieldColumns.Read(variable, count, options.Cancellation),
            Starts: new double[count],
            Stops: [.. bins.Select(length => length / rate)],
            Offsets: Array.ConvertAll(firstPieces, piece => pieceOffsets[piece]));
    }

    public override string Format => $"MATLAB {file.Version} binned trials";

    public override long[] NeuronIds { get; }

    public override Table NeuronColumns { get; }

    public override long SpikeCount => pieceOffsets[^1];

    public override double? TicksPerSecond { get; }

    public override SpikeOrder Order => SpikeOrder.Any;

    public override long ReaderBytes { get; }

    public override long HeldBytes => 8L * pieceOffsets.Length + 40L * firstPieces.Length + file.HeldBytes;

    public override bool IsCutIntoTrials => true;

    public override IReadOnlyList<string> TrialTables => ["trials"];

    public override TrialTable ReadTrials(string name) => trials;

    public override SpikeReader OpenSpikes(NeuronIndex index)
    {
        var reader = new CountReader();
        int openTrial = -1;
        return (first, spikes) => RaggedOffsets.ForEachRow(pieceOffsets, first, spikes, (piece, within, part) =>
        {
            int trial = RaggedOffsets.RowOf(firstPieces, piece);
            if (trial != openTrial)
            {
                reader.Open(matrices.Cell(trial));
                openTrial = trial;
            }

            reader.Read(piece - firstPieces[trial], within, part, index);
        });
    }

    public override void Dispose() => file.Dispose();

    private static long SameNeurons(MatValue matrix, long earlier) => earlier == 0 || matrix.Shape[0] == earlier
        ? matrix.Shape[0]
        : throw new HelixInputException(
            $"{matrix.Place} has {Wording.Count(matrix.Shape[0], "row")}, but earlier trials have {earlier:N0}. "
            + "Each must be neurons × bins, with the same neurons. If they are bins × neurons, transpose them in MATLAB.");

    private static double BinsPerSecond(SourceOptions options, string found) => options switch
    {
        { SampleRate: { } rate } => rate,
        { TimeUnit: TimeUnit.Milliseconds } => 1000,
        _ => throw new HelixInputException(
            $"{found} The file does not store the bin width. Give the bins in a second with {OptionName.SampleRate.Taking("HZ")}, "
            + $"or {OptionName.TimeUnit.SetTo("ms", "TimeUnit.Milliseconds")} for bins of 1 ms."),
    };
}
