using System.Text;
using System.Text.RegularExpressions;
using Helix.Gpu.Analysis;
using Helix.Gpu.IO.Containers.Tables;
using Helix.Gpu.IO.Containers.Text;
using Helix.Gpu.IO.Recordings;

namespace Helix.Gpu.Workflows.Sequences;

/// <summary>Each sequence as a table of neurons and a table of trials, in which it is one helix.</summary>
internal sealed partial class SequenceTables
{
    // The column helix_sequence tells these tables from a user's own, which are never replaced unasked.
    private const string NeuronsHeader = "id,lag,width,helix_sequence";
    private const string EventsHeader = "start,stop,time,helix_sequence";

    /// <summary>A label with one of these names would be taken for another column when the table is read.</summary>
    private static readonly string[] TakenKeys = ["start", "stop", "stoptime", "time", "helixsequence", "row", "storedtrial"];

    private readonly Experiment experiment;
    private readonly long[]? storedRows;
    private readonly Column? label;

    private SequenceTables(Experiment experiment, string? labelName)
    {
        this.experiment = experiment;
        storedRows = experiment.StoredRows();
        label = labelName is null ? null : experiment.Trials.Columns.Find(labelName);
    }

    public static string[] Headers => [NeuronsHeader, EventsHeader];

    [GeneratedRegex(@"^(neurons|events)-(0|[1-9][0-9]*)\.csv$")]
    public static partial Regex Names { get; }

    public static string NeuronsName(int sequence) => $"neurons-{sequence}.csv";

    public static IEnumerable<(string Name, string Text)> Of(SequenceFindings findings, Experiment experiment, string? labelName)
    {
        var tables = new SequenceTables(experiment, labelName);
        foreach (var (index, sequence) in findings.Sequences.Index())
        {
            yield return (NeuronsName(index), tables.Neurons(sequence, index));
            yield return ($"events-{index}.csv", tables.Events(sequence, index));
        }
    }

    private string Neurons(LearnedSequence sequence, int index)
    {
        var text = new StringBuilder($"{NeuronsHeader}\n");
        foreach (var member in sequence.Members)
        {
            text.Append(null, $"{experiment.Neurons.Ids[member.Position - 1]},{member.Lag},{member.Width},{index}\n");
        }

        return text.ToString();
    }

    /// <summary>The windows are on the spikes' own clock, since this table takes the place of any that gave the trials' starts.</summary>
    private string Events(LearnedSequence sequence, int index)
    {
        var further = FurtherColumns().ToArray();
        var text = new StringBuilder();
        text.AppendJoin(',', [EventsHeader, .. further.Select(column => column.Name)]).Append('\n');
        foreach (var occurrence in sequence.Events)
        {
            double time = SequenceDescription.TimeOf(occurrence, experiment.Trials);
            string always = $"{occurrence.Window.Start},{occurrence.Window.Stop},{time},{index}";
            text.AppendJoin(',', [always, .. further.Select(column => column.CellOf(occurrence.Trial))]).Append('\n');
        }

        return text.ToString();
    }

    private IEnumerable<(string Name, Func<int, string> CellOf)> FurtherColumns()
    {
        if (experiment.HasTrials)
        {
            yield return ("row", window => $"{experiment.Trials.Rows[window]}");
        }

        if (storedRows is not null)
        {
            yield return (InnerWindows.OwnerColumn, window => $"{storedRows[window]}");
        }

        if (label is not null)
        {
            string name = TakenKeys.Contains(Table.Key(label.Name)) ? $"source_{label.Name}" : label.Name;
            yield return (CsvCell.Of(name), window => CsvCell.Of(label.Text(window)));
        }
    }
}
