using Helix.Gpu.Analysis;
using Helix.Gpu.IO.Containers.Tables;
using Helix.Gpu.IO.Recordings;
using Helix.Gpu.Messages;
using Helix.Gpu.Workflows.Calls;

namespace Helix.Gpu.Workflows.Passes;

/// <summary>A column as labels, with the windows that have one.</summary>
internal sealed class TrialLabels
{
    /// <param name="trials">The windows.</param>
    /// <param name="name">The column; null for none, which keeps every window.</param>
    /// <param name="call">Takes warnings.</param>
    public TrialLabels(Trials trials, string? name, Call call)
    {
        var all = trials.Windows;
        Kept = trials.Chosen ?? [.. Enumerable.Range(0, all.Count)];
        if (name is null)
        {
            Windows = all.Take(Kept);
            return;
        }

        var column = all.Columns.Get(name, $"{OptionName.Label}", () => OfferLabels(all));
        string[] texts = [.. Enumerable.Range(0, all.Count).Select(column.Text)];
        Unlabelled = Kept.Where(column.IsMissing).Select(row => all.Rows[row]).Distinct().Count();
        if (Unlabelled > 0)
        {
            call.Warn($"Dropped {Wording.Count(Unlabelled, "trial")} with no value for the label {column.Name}.");
        }

        Kept = Array.FindAll(Kept, row => !column.IsMissing(row));
        Windows = all.Take(Kept);
        Labels = new(Column.Take(texts, Kept, ""), $"The label column '{column.Name}'", Windows.Rows, Timelines.Of(Windows));
        var spellings = Labels.Names.GroupBy(label => TextNumbers.Read(label)?.ToString() ?? label.Trim(), StringComparer.OrdinalIgnoreCase);
        if (spellings.FirstOrDefault(alike => alike.Count() > 1) is { } twins)
        {
            call.Warn($"The labels '{string.Join("' and '", twins)}' differ only in case or spaces, or in how a number is written, and count as different.");
        }
    }

    /// <summary>The windows that were chosen and have a label, as indexes into all, ascending.</summary>
    public int[] Kept { get; }

    /// <summary>Those windows.</summary>
    public TrialSelection Windows { get; }

    /// <summary>Of those windows; null if no column was named.</summary>
    public Labels? Labels { get; }

    public int Unlabelled { get; }

    /// <summary>By time in the trial, the rows of each position of the sliding window that enough trials of every label reach.</summary>
    public List<IGrouping<double, int>> DecodablePositions(int folds, Call call)
    {
        var labels = Labels!;
        if (Windows.TimesInTrial is not { } times || labels.Groups.Length == Windows.Count)
        {
            return [];
        }

        bool LacksALabel(IEnumerable<int> rows) => rows.CountBy(row => labels.Of[row]).Count(label => label.Value >= folds) < labels.Count;
        var positions = Enumerable.Range(0, Windows.Count).GroupBy(row => times[row]).OrderBy(rows => rows.Key).ToList();
        int unusable = positions.RemoveAll(LacksALabel);
        if (unusable > 0)
        {
            string lost = Wording.Count(unusable, "position");
            call.Warn($"{lost} of the sliding window cannot be decoded alone: some label has fewer than {folds} trials that long.");
        }

        return positions;
    }

    public AnalysedTrials Describe(int neurons, TransformSummary? run) => new(Windows.Count, Windows.RowNoun, neurons, Labels?.Names, Unlabelled, run);

    private static string OfferLabels(TrialSelection windows)
    {
        int trials = windows.Rows.Distinct().Count();
        bool CouldBeALabel(string name)
        {
            var column = windows.Columns.Find(name)!;
            int values = Enumerable.Range(0, windows.Count).Where(row => !column.IsMissing(row)).Select(column.Text).Distinct().Count();
            return values >= 2 && values < trials && !Labels.LookContinuous(values, trials) && name != TrialWindows.TimeInTrial;
        }

        string[] candidates = [.. windows.Columns.Names.Where(CouldBeALabel)];
        return candidates.Length > 0
            ? $"These could be a label: {Wording.List(candidates)}."
            : $"No column has a few values that repeat. Give a table that does with {OptionName.Table}.";
    }
}
