using Helix.Gpu.IO.Containers.Arrays;
using Helix.Gpu.IO.Containers.Hdf5;
using Helix.Gpu.IO.Containers.Tables;
using Helix.Gpu.IO.Recordings;
using Helix.Gpu.Messages;
using Helix.Gpu.Planning;

namespace Helix.Gpu.IO.Formats.Matlab;

/// <summary>
/// A cell array of spike times in a v7.3 .mat file: a vector of neurons, or neurons × trials with times from each trial's
/// start. HDF5 reverses the dimensions, so the cells lie trial by trial. Neurons and trials are numbered from 1.
/// </summary>
internal sealed class MatlabRecording : RawRecording
{
    private const int DeepestStruct = 4;

    private readonly Hdf5File file;
    private readonly string variable;
    private readonly long[] cells;
    private readonly long[] offsets;

    public MatlabRecording(Hdf5File file, SourceOptions options)
        : base(file.Path)
    {
        this.file = file;
        string? named = options.Variable?.Replace('.', '/');
        variable = SourceOptions.Choose(file.Path, $"{OptionName.Variable}", named, [.. CellArrays("", 0)], "cell arrays of numbers");
        var array = file.Dataset(variable);
        IsCutIntoTrials = !array.IsVector;
        if (IsCutIntoTrials && array.Shape is not [_, _])
        {
            throw new HelixInputException($"{array.Place} has more than two dimensions. Save it as neurons × trials.");
        }

        int neurons = Limits.CheckNeurons(IsCutIntoTrials ? array.Shape[1] : array.Length, array.Place);
        cells = array.References();
        offsets = new long[cells.Length + 1];
        for (int cell = 0; cell < cells.Length; cell++)
        {
            options.Cancellation.ThrowIfCancellationRequested();
            var times = Times(cell);
            offsets[cell + 1] = offsets[cell] + (times?.Length ?? 0);
            ReaderBytes = Math.Max(ReaderBytes, times?.ReaderBytes ?? 0);
        }

        NeuronIds = [.. Enumerable.Range(1, neurons).Select(id => (long)id)];
        NeuronColumns = new(array.Place, neurons);
        NeuronColumns.Add(new Column("id", NeuronIds));
        if (IsCutIntoTrials)
        {
            options.Warn($"{array.Place} is read as {neurons:N0} neurons × {cells.Length / neurons:N0} trials. "
                + "If it is trials × neurons, transpose it in MATLAB.");
        }
    }

    public override string Format => "MATLAB v7.3";

    public override long[] NeuronIds { get; }

    public override Table NeuronColumns { get; }

    public override long SpikeCount => offsets[^1];

    public override bool IsUnitAssumed => true;

    public override SpikeOrder Order => IsCutIntoTrials ? SpikeOrder.Any : SpikeOrder.WithinNeuron;

    public override long ReaderBytes { get; }

    public override long HeldBytes => 16L * cells.Length;

    public override bool IsCutIntoTrials { get; }

    public override IReadOnlyList<string> TrialTables => IsCutIntoTrials ? ["trials"] : [];

    public override TrialTable ReadTrials(string name)
    {
        var columns = new Table($"{file.Path}: /{variable}", cells.Length / NeuronIds.Length);
        long[] trialOffsets = [.. offsets.Where((_, cell) => cell % NeuronIds.Length == 0)];
        return new(columns, null, null, trialOffsets);
    }

    public override SpikeReader OpenSpikes(NeuronIndex index)
    {
        (int Cell, NumberReader? Reader) open = (-1, null);
        return (first, spikes) => RaggedOffsets.ForEachRow(offsets, first, spikes, (cell, within, part) =>
        {
            open = open.Cell == cell ? open : (cell, Times(cell)!.OpenReader());
            open.Reader!.Read(within, part.TimeSpan);
            part.PositionSpan.Fill(index[NeuronIds[cell % NeuronIds.Length]]);
        });
    }

    public override void Dispose() => file.Dispose();

    private static bool HoldsNumbers(Hdf5Dataset cell) => IsEmpty(cell)
        || (cell.IsNumeric && cell.IsVector && cell.TextAttribute("MATLAB_class") is not ("char" or "logical"));

    private static bool IsEmpty(Hdf5Dataset cell) => cell.HasAttribute("MATLAB_empty");

    /// <summary>Null for an empty cell, whose data are only its dimensions.</summary>
    private NumberArray? Times(int cell)
    {
        string place = $"{variable}{{{cell + 1}}}";
        var dataset = file.Dereference(cells[cell], place);
        if (dataset is null || !HoldsNumbers(dataset))
        {
            throw new HelixInputException($"{file.Path}: {place} is not a vector of numbers. Each cell must hold one neuron's spike times.");
        }

        return IsEmpty(dataset) ? null : dataset.Vector();
    }

    private List<string> CellArrays(string group, int depth)
    {
        var found = new List<string>();

        // MATLAB keeps the cells' contents in groups such as #refs#.
        foreach (string name in file.Children(group).Where(name => !name.StartsWith('#')))
        {
            string path = $"{group}/{name}".TrimStart('/');
            if (file.IsGroup(path))
            {
                found.AddRange(depth < DeepestStruct ? CellArrays(path, depth + 1) : []);
            }
            else if (IsCellArrayOfNumbers(path))
            {
                found.Add(path);
            }
        }

        return found;
    }

    private bool IsCellArrayOfNumbers(string path) =>
        file.Dataset(path) is { IsReferences: true, Length: > 0 } array
        && file.Dereference(array.References()[0], path) is { } firstCell
        && HoldsNumbers(firstCell);
}
