using Helix.Gpu.IO.Containers.Arrays;
using Helix.Gpu.IO.Containers.Mat;
using Helix.Gpu.IO.Containers.Tables;
using Helix.Gpu.IO.Recordings;
using Helix.Gpu.Planning;

namespace Helix.Gpu.IO.Formats.Matlab;

/// <summary>
/// Cells of spike times: a vector of neurons, or neurons × trials with times from each trial's start.
/// The cells lie trial by trial. Neurons and trials are numbered from 1.
/// </summary>
internal sealed class MatlabRecording : RawRecording
{
    private readonly MatFile file;
    private readonly MatCells cells;
    private readonly long[] offsets;

    public MatlabRecording(MatFile file, SpikeVariable variable, SourceOptions options)
        : base(file.Path)
    {
        this.file = file;
        cells = variable.Cells;
        if (cells.Shape is not [_, _])
        {
            throw new HelixInputException($"{cells.Place} has more than two dimensions. Save it as neurons × trials.");
        }

        IsCutIntoTrials = !cells.IsVector;
        int neurons = Limits.CheckNeurons(IsCutIntoTrials ? cells.Shape[0] : cells.Length, cells.Place);
        List<long> ends = [0];
        foreach (var cell in cells.All())
        {
            options.Cancellation.ThrowIfCancellationRequested();
            var times = Times(cell);
            ends.Add(ends[^1] + times.Length);
            ReaderBytes = Math.Max(ReaderBytes, times.ReaderBytes);
            StoredTimes = times.Type is { Kind: NumberKind.Float, Size: < 8 } ? times.Type : StoredTimes;
        }

        offsets = [.. ends];
        NeuronIds = [.. Enumerable.Range(1, neurons).Select(id => (long)id)];
        NeuronColumns = new(cells.Place, neurons);
        NeuronColumns.Add(new Column("id", NeuronIds));
        if (IsCutIntoTrials)
        {
            options.Warn($"{cells.Place} is read as {neurons:N0} neurons × {cells.Length / neurons:N0} trials. "
                + "If it is trials × neurons, transpose it in MATLAB.");
        }
        else if (variable.IsInCellExplorer || variable.Owner.IsArray)
        {
            var fields = FieldColumns.Read(variable, neurons, options.Cancellation);
            fields.Prevail(new Column("id", NeuronIds));
            NeuronColumns.AddAll(fields);
        }

        bool isInSamples = variable is { IsInCellExplorer: true, Name: CellExplorer.Samples };
        IsUnitAssumed = !isInSamples && variable is not { IsInCellExplorer: true, Name: CellExplorer.Seconds };
        TicksPerSecond = isInSamples ? CellExplorer.SampleRate(variable.Owner) : 1;
        KnowsSampleRate = isInSamples && TicksPerSecond is not null;
    }

    public override string Format => $"MATLAB {file.Version}";

    public override long[] NeuronIds { get; }

    public override Table NeuronColumns { get; }

    public override long SpikeCount => offsets[^1];

    public override double? TicksPerSecond { get; }

    public override NumberType? StoredTimes { get; }

    public override bool IsUnitAssumed { get; }

    public override bool KnowsSampleRate { get; }

    public override SpikeOrder Order => IsCutIntoTrials ? SpikeOrder.Any : SpikeOrder.WithinNeuron;

    public override long ReaderBytes { get; }

    public override long HeldBytes => 16L * offsets.Length + file.HeldBytes;

    public override bool IsCutIntoTrials { get; }

    public override IReadOnlyList<string> TrialTables => IsCutIntoTrials ? ["trials"] : [];

    public override TrialTable ReadTrials(string name)
    {
        long[] trialOffsets = [.. offsets.Where((_, cell) => cell % NeuronIds.Length == 0)];
        return new(new Table(cells.Place, trialOffsets.Length - 1), null, null, trialOffsets);
    }

    public override SpikeReader OpenSpikes(NeuronIndex index)
    {
        (int Cell, NumberReader? Reader) open = (-1, null);
        return (first, spikes) => RaggedOffsets.ForEachRow(offsets, first, spikes, (cell, within, part) =>
        {
            open = open.Cell == cell ? open : (cell, Times(cells.Cell(cell)).OpenReader());
            open.Reader!.Read(within, part.TimeSpan);
            part.PositionSpan.Fill(index[NeuronIds[cell % NeuronIds.Length]]);
        });
    }

    public override void Dispose() => file.Dispose();

    private static NumberArray Times(MatValue cell) => cell is MatNumbers { IsLogical: false } times && (times.IsVector || times.IsEmpty)
        ? times.Values()
        : throw new HelixInputException(
            $"{cell.Place} is not a vector of numbers, but {cell.Description}. Each cell must hold one neuron's spike times.");
}
