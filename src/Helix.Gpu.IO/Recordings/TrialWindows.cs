using Helix.Gpu.IO.Containers.Tables;
using Helix.Gpu.IO.Containers.Text;
using Helix.Gpu.Kernels.Spikes;
using Helix.Gpu.Messages;
using Helix.Gpu.Planning;

namespace Helix.Gpu.IO.Recordings;

/// <summary>Cuts a table's trials into windows, and accounts for each trial that it cannot use.</summary>
internal sealed class TrialWindows(TrialTable table, ReadOptions options, IReadOnlyList<Window> invalid)
{
    /// <summary>The column that gives a sliding window's start, in seconds from its trial's start or event.</summary>
    public const string TimeInTrial = "time_in_trial";

    private const int MostValuesOfALabel = 30;
    private const string Invalid = "it overlaps invalid_times, which --keep-invalid ignores";

    private readonly OrderedDictionary<string, List<int>> dropped = [];
    private readonly List<double> starts = [], stops = [], timesInTrial = [];
    private readonly List<int> rows = [];
    private long invalidWindows;

    public TrialSelection Cut()
    {
        if (options.Align is not null && options.Window is null)
        {
            throw new HelixInputException("--align needs --window A:B, the seconds around that event.");
        }

        double[] events = options.Align is not null ? table.Columns.Numbers(options.Align, "--align")
            : table.Starts ?? (table.Offsets is not null ? new double[table.Columns.Rows] : throw Lacks("start_time", "an event with --align COLUMN --window A:B"));
        double[]? ends = options.Window is not null ? null : table.Stops ?? throw Lacks("stop_time", "the seconds from each trial's start with --window A:B");
        var usable = new List<(int Row, Window Window)>();
        foreach (int row in RowFilter.Matching(table.Columns, options.TrialsWhere))
        {
            var window = options.Window is var (from, to) ? new Window(events[row] + from, events[row] + to) : new(events[row], ends![row]);
            double origin = table.Origins?[row] ?? 0;
            if (!window.IsValid || double.IsNaN(origin))
            {
                Drop(row, WhyUnusable(row, window));
            }
            else
            {
                usable.Add((row, new(window.Start - origin, window.Stop - origin)));
            }
        }

        if (options.Sliding is not null)
        {
            Limits.CheckTrials((long)Math.Min(usable.Sum(trial => Steps(trial.Window)), 1e18), "With this --sliding step the input");
        }

        foreach (var (row, window) in usable)
        {
            if ((options.Sliding is null ? Add(row, window) : Slide(row, window)) is { } reason)
            {
                Drop(row, reason);
            }
        }

        return Finish();
    }

    // A window that ends within rounding of its trial's end is whole.
    private double Steps(Window trial) => Math.Max(0, Math.Floor((trial.Length + Window.EdgeTolerance - options.Sliding!.Value.Width) / options.Sliding.Value.Step) + 1);

    /// <summary>Returns why the trial gave no window, if so.</summary>
    private string? Slide(int row, Window trial)
    {
        var (width, step) = options.Sliding!.Value;
        int before = rows.Count, steps = (int)Steps(trial);
        for (int at = 0; at < steps; at++)
        {
            double start = trial.Start + at * step;
            if (Add(row, Limits.CheckWindow(start, start + width, row)) is null)
            {
                timesInTrial.Add(Math.Round((options.Window?.From ?? 0) + at * step, 9) + 0);
            }
        }

        invalidWindows += steps - (rows.Count - before);
        return rows.Count > before ? null : steps > 0 ? Invalid : "it is shorter than the --sliding width";
    }

    /// <summary>Returns why the window cannot be used, if so.</summary>
    private string? Add(int row, Window window)
    {
        if (!options.KeepInvalid && invalid.Count > 0 && invalid.Any(bad => bad.Start < window.FirstAfter && bad.FirstAfter > window.Start))
        {
            return Invalid;
        }

        starts.Add(window.Start);
        stops.Add(window.Stop);
        rows.Add(row);
        return null;
    }

    private TrialSelection Finish()
    {
        int lost = 0;
        foreach (var (reason, which) in dropped)
        {
            lost += which.Count;
            options.Source.Warn($"Dropped {which.Count:N0} of {Wording.Count(table.Columns.Rows, "trial")}: {reason} (rows {Wording.List(which, 5)}).");
        }

        if (invalidWindows > 0)
        {
            options.Source.Warn($"Dropped {Wording.Count(invalidWindows, "sliding window")}: each overlaps invalid_times, which --keep-invalid ignores.");
        }

        int[] kept = rows.Count > 0 ? [.. rows] : throw new HelixInputException($"{table.Columns.Place} has no trial that can be used. Choose another table with --trials, or another event with --align.");
        if (lost > 0)
        {
            NameLostLabels(kept, [.. dropped.Values.SelectMany(which => which)]);
        }

        if (table is { Offsets: not null, Origins: null, Starts: { } own, Stops: { } ownEnds }
            && Enumerable.Range(0, kept.Length).Any(at => starts[at] < own[kept[at]] - Window.EdgeTolerance || stops[at] > ownEnds[kept[at]] + Window.EdgeTolerance))
        {
            options.Source.Warn("The window reaches outside some trials' start and stop. A trial holds only its own spikes, so that part may look silent.");
        }

        var columns = table.Columns.Take(kept);
        if (options.Sliding is not null)
        {
            columns.Prevail(new(TimeInTrial, timesInTrial.ToArray()));
        }

        return new([.. starts], [.. stops], Array.ConvertAll(kept, row => (long)row), columns, lost) { IsSliding = options.Sliding is not null };
    }

    /// <summary>A missing event often means one kind of trial, whose loss would bias any comparison.</summary>
    private void NameLostLabels(int[] kept, int[] lost)
    {
        var gone = table.Columns.Names.Select(name => table.Columns.Find(name)!)
            .Where(column => kept.Concat(lost).Select(column.Text).Distinct().Count() <= Math.Min(MostValuesOfALabel, Math.Max(2, table.Columns.Rows / 2)))
            .SelectMany(column => lost.Select(column.Text).Except(kept.Select(column.Text)).Where(value => !NumberText.IsMissing(value)).Select(value => $"{column.Name} = {value}"))
            .ToArray();
        if (gone.Length > 0)
        {
            options.Source.Warn($"No trial is left with: {Wording.List(gone, 12)}.");
        }
    }

    private HelixInputException Lacks(string column, string instead) =>
        new($"{table.Columns.Place} has no {column} column (it has: {Wording.List(table.Columns.Names)}). Name a column so, or give {instead}.");

    private string WhyUnusable(int row, Window window) =>
        !double.IsFinite(window.Length) || window.IsValid ? $"{(window.IsValid ? null : options.Align) ?? "start or stop"} is NaN or infinite"
        : window.Length >= 0 ? "stop equals start"
        : throw new HelixInputException(
            $"{table.Columns.Place}: row {row} has its stop ({window.Stop}) before its start ({window.Start}). Correct it, or give a --window.");

    private void Drop(int row, string reason)
    {
        dropped.TryAdd(reason, []);
        dropped[reason].Add(row);
    }
}
