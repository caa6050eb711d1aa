using Helix.Gpu.IO.Containers.Tables;
using Helix.Gpu.IO.Containers.Text;
using Helix.Gpu.IO.Recordings.Sources;
using Helix.Gpu.Kernels.Spikes;
using Helix.Gpu.Messages;
using Helix.Gpu.Orchestration;
using Helix.Gpu.Planning;

namespace Helix.Gpu.IO.Recordings;

/// <summary>Cuts a table's trials into windows, and accounts for each trial that it cannot use.</summary>
internal sealed class TrialWindows(TrialTable table, ReadOptions options, IReadOnlyList<Window> invalid)
{
    /// <summary>The column that gives a sliding window's start, in seconds from its trial's start or event.</summary>
    public const string TimeInTrial = "time_in_trial";

    private const int MostValuesOfALabel = 30;

    private readonly OrderedDictionary<string, List<int>> dropped = [];
    private readonly List<double> starts = [], stops = [], timesInTrial = [];
    private readonly List<int> rows = [];
    private long invalidWindows;

    private static string OverlapsInvalid => $"overlaps invalid_times, which {OptionName.KeepInvalid} ignores";

    private static string WindowOption => OptionName.Window.Taking("A:B");

    public TrialSelection Cut()
    {
        if (options.Align is not null && options.Window is null)
        {
            throw new HelixInputException($"{OptionName.Align} needs {WindowOption}, the seconds around that event.");
        }

        RequireRoom(table.Columns.Rows, columns: 0);
        double[] events = Events();
        double[]? ends = options.Window is null ? Ends() : null;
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

        double windows = usable.Count;
        if (options.Sliding is not null)
        {
            windows = usable.Sum(trial => Steps(trial.Window));
            Limits.CheckTrials((long)Math.Min(windows, 1e18), $"With this {OptionName.Sliding} step the input");
        }

        RequireRoom(windows, table.Columns.Names.Count() + 1);
        starts.Capacity = stops.Capacity = rows.Capacity = (int)windows;
        timesInTrial.Capacity = options.Sliding is null ? 0 : (int)windows;
        foreach (var (row, window) in usable)
        {
            if ((options.Sliding is null ? Add(row, window) : Slide(row, window)) is { } reason)
            {
                Drop(row, reason);
            }
        }

        return Finish();
    }

    /// <summary>For the windows as they are gathered and as they are kept, and each column with its copy in a result.</summary>
    private void RequireRoom(double windows, int columns)
    {
        // A pass cuts the clock at each window's edges too, and may have less than half of the budget.
        double bytes = windows * (80 + 16 * columns);
        double enough = (bytes + SharedSpikes.MostBytesPerWindow * windows) / 0.45 + 64 * ByteSize.MiB;
        Resources.RequireTable(options.Source.Budget, bytes, $"A table of {windows:N0} windows", enough);
    }

    /// <summary>The time that each trial's window counts from.</summary>
    private double[] Events()
    {
        if (options.Align is not null)
        {
            return table.Columns.Numbers(options.Align, $"{OptionName.Align}");
        }

        if (table is { Starts: null, Offsets: null })
        {
            string separator = OptionName.SpeltAsFlags ? " " : " and ";
            throw Lacks("start_time", $"an event with {OptionName.Align.Taking("COLUMN")}{separator}{WindowOption}");
        }

        return table.Starts ?? new double[table.Columns.Rows];
    }

    private double[] Ends() => table.Stops ?? throw Lacks("stop_time", $"the seconds from each trial's start with {WindowOption}");

    // A window that ends within rounding of its trial's end is whole.
    private double Steps(Window trial)
    {
        var (width, step) = options.Sliding!.Value;
        return Math.Max(0, Math.Floor((trial.Length + Window.EdgeTolerance - width) / step) + 1);
    }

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
        if (rows.Count > before)
        {
            return null;
        }

        return steps > 0 ? $"it {OverlapsInvalid}" : $"it is shorter than the {OptionName.Sliding} width";
    }

    /// <summary>Returns why the window cannot be used, if so.</summary>
    private string? Add(int row, Window window)
    {
        options.Source.Cancellation.ThrowIfCancellationRequested();
        if (!options.KeepInvalid && invalid.Count > 0 && invalid.Any(bad => bad.Start < window.FirstAfter && bad.FirstAfter > window.Start))
        {
            return $"it {OverlapsInvalid}";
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
            options.Source.Warn($"Dropped {Wording.Count(invalidWindows, "sliding window")}: each {OverlapsInvalid}.");
        }

        if (rows.Count == 0)
        {
            throw new HelixInputException(
                $"{table.Columns.Place} has no trial that can be used. "
                + $"Choose another table with {OptionName.Table}, or another event with {OptionName.Align}.");
        }

        int[] kept = [.. rows];
        if (lost > 0)
        {
            NameLostLabels(kept, [.. dropped.Values.SelectMany(which => which)]);
        }

        if (ReachesOutsideOwnSpikes())
        {
            options.Source.Warn("The window reaches outside some trials' start and stop. A trial holds only its own spikes, so that part may look silent.");
        }

        var columns = table.Columns.Take(kept);
        if (options.Sliding is not null)
        {
            columns.Prevail(new(TimeInTrial, timesInTrial.ToArray()));
        }

        return new([.. starts], [.. stops], Array.ConvertAll(kept, row => (long)row), columns, lost)
        {
            IsSliding = options.Sliding is not null,
            Origins = table.Origins is null ? null : Column.Take(table.Origins, kept),
            Owners = table.Inner is null ? null : Column.Take(table.Inner.Owners, kept),
            AreClocksSeparate = () => AreClocksSeparate(table.Inner?.Stored ?? table),
        };
    }

    private static bool AreClocksSeparate(TrialTable table) => table switch
    {
        { Offsets: null } => false,
        { Starts: { } own, Stops: { } ownEnds } => TrialClocks.LookSeparate(own.Zip(ownEnds, (start, stop) => new Window(start, stop))),
        _ => table.Starts is null,
    };

    private bool ReachesOutsideOwnSpikes()
    {
        if ((table.Inner?.Stored ?? table) is not { Offsets: not null, Origins: null, Starts: { } ownStarts, Stops: { } ownStops })
        {
            return false;
        }

        for (int at = 0; at < rows.Count; at++)
        {
            long owner = table.Inner?.Owners[rows[at]] ?? rows[at];
            if (starts[at] < ownStarts[owner] - Window.EdgeTolerance || stops[at] > ownStops[owner] + Window.EdgeTolerance)
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>A missing event often means one kind of trial, whose loss would bias any comparison.</summary>
    private void NameLostLabels(int[] kept, int[] lost)
    {
        int mostValues = Math.Min(MostValuesOfALabel, Math.Max(2, table.Columns.Rows / 2));
        bool IsLabel(Column column) => kept.Concat(lost).Select(column.Text).Distinct().Count() <= mostValues;
        IEnumerable<string> LostValues(Column column) => lost.Select(column.Text)
            .Except(kept.Select(column.Text))
            .Where(value => !NumberText.IsMissing(value))
            .Select(value => $"{column.Name} = {value}");

        string[] gone = [.. table.Columns.Names.Select(name => table.Columns.Find(name)!).Where(IsLabel).SelectMany(LostValues)];
        if (gone.Length > 0)
        {
            options.Source.Warn($"No trial is left with: {Wording.List(gone, 12)}.");
        }
    }

    private HelixInputException Lacks(string column, string instead) =>
        new($"{table.Columns.Place} has no {column} column (it has: {Wording.List(table.Columns.Names)}). Name a column so, or give {instead}.");

    private string WhyUnusable(int row, Window window)
    {
        // A valid window is unusable only for want of its origin, the trial's start.
        if (window.IsValid)
        {
            return "start or stop is NaN or infinite";
        }

        if (!double.IsFinite(window.Length))
        {
            return $"{options.Align ?? "start or stop"} is NaN or infinite";
        }

        if (window.Length < 0)
        {
            throw new HelixInputException(
                $"{table.Columns.Place}: row {row} has its stop ({window.Stop}) before its start ({window.Start}). "
                + $"Correct it, or give a {OptionName.Window}.");
        }

        return "stop equals start";
    }

    private void Drop(int row, string reason)
    {
        dropped.TryAdd(reason, []);
        dropped[reason].Add(row);
    }
}
