using Helix.Gpu.Analysis;
using Helix.Gpu.IO.Containers.Tables;
using Helix.Gpu.IO.Containers.Text;
using Helix.Gpu.IO.Recordings;
using Helix.Gpu.Messages;

namespace Helix.Gpu.Cli.Runs;

/// <summary>A column as labels, with the trials that have one.</summary>
internal sealed class TrialLabels
{
    public TrialLabels(TrialSelection trials, string? name, IReadOnlyList<RowFilter> filters, Action<string> warn)
    {
        Kept = RowFilter.Matching(trials.Columns, filters);
        LabelOf = [.. Enumerable.Repeat(-1, trials.Count)];
        if (name is null)
        {
            return;
        }

        var column = trials.Columns.Get(name, "--label");
        string[] texts = [.. Enumerable.Range(0, trials.Count).Select(column.Text)];
        Unlabelled = Kept.Where(trial => NumberText.IsMissing(texts[trial].AsSpan().Trim())).Select(trial => trials.Rows[trial]).Distinct().Count();
        Kept = Array.FindAll(Kept, trial => !NumberText.IsMissing(texts[trial].AsSpan().Trim()));
        if (Unlabelled > 0)
        {
            warn($"Dropped {Wording.Count(Unlabelled, "trial")} with no value for the label {column.Name}.");
        }

        Labels = new(Column.Take(texts, Kept, ""), $"The label column '{column.Name}'", Column.Take(trials.Rows, Kept));
        foreach (var (place, trial) in Kept.Index())
        {
            LabelOf[trial] = Labels.Of[place];
        }

        if (Labels.Names.GroupBy(label => label.Trim(), StringComparer.OrdinalIgnoreCase).FirstOrDefault(alike => alike.Count() > 1) is { } twins)
        {
            warn($"The labels '{string.Join("' and '", twins)}' differ only in case or spaces, and count as different.");
        }
    }

    /// <summary>The trials that pass the filters and have a label.</summary>
    public int[] Kept { get; }

    public int Unlabelled { get; }

    /// <summary>Of the kept trials; null if no column was named.</summary>
    public Labels? Labels { get; }

    /// <summary>For all trials; −1 for those left out.</summary>
    public int[] LabelOf { get; }
}
