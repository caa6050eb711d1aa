using Helix.Gpu.IO.Tables;

namespace Helix.Gpu.IO.Recordings;

/// <summary>The windows to transform, each with the row of the trial table that it came from.</summary>
internal sealed class TrialSelection
{
    private readonly Dictionary<string, List<int>> dropped = [];

    public TrialSelection(Recording recording, ReadOptions options, Action<string> warn)
    {
        Table = FindTable(recording, options);
        if (Table is null)
        {
            var (from, to) = options.Window ?? throw new HelixInputException(
                $"{recording.Path} has no table of trials named 'trials'. Give a window on its clock with --window A:B, or a table with --trials (it has: {Wording.List(recording.TrialTables)}).");
            (Starts, Stops, Rows) = ([from], [to], [0]);
            return;
        }

        (Starts, Stops, Rows) = Cut(Table, options);
        foreach (var (reason, rows) in dropped)
        {
            warn($"Dropped {rows.Count:N0} of {Wording.Count(Table.Starts.Length, "trial")}: {reason} (rows {Wording.List(rows, 5)}).");
        }

        if (Count == 0)
        {
            throw new HelixInputException($"{Table.Columns.Place} has no trial that can be used. Choose another table with --trials, or another event with --align.");
        }
    }

    public TrialTable? Table { get; }

    public double[] Starts { get; }

    public double[] Stops { get; }

    public long[] Rows { get; }

    public int Count => Starts.Length;

    public int Dropped => dropped.Values.Sum(rows => rows.Count);

    /// <summary>The windows, the table they came from, and the copy of both that goes into a result.</summary>
    public long Bytes => (Count + (long)(Table?.Starts.Length ?? 0)) * (32 + 8 * (Table?.Columns.Names.Count() ?? 0));

    /// <summary>The windows' total length.</summary>
    public double Seconds
    {
        get
        {
            double total = 0;
            for (int trial = 0; trial < Count; trial++)
            {
                total += Stops[trial] - Starts[trial];
            }

            return total;
        }
    }

    public Window WindowOf(int trial) => new(Starts[trial], Stops[trial]);

    /// <summary>The source's columns, with an entry for each window.</summary>
    public IEnumerable<Column> Columns() => Table?.Columns.Names.Select(name => Table.Columns.Find(name)!.Take(Rows)) ?? [];

    private static TrialTable? FindTable(Recording recording, ReadOptions options)
    {
        string name = options.Trials ?? "trials";
        if (recording.TrialTables.Contains(name))
        {
            return recording.ReadTrials(name);
        }

        return options.Trials is null && options.Align is null
            ? null
            : throw new HelixInputException($"{recording.Path} has no table '{name}'. Its tables for --trials are: {Wording.List(recording.TrialTables)}.");
    }

    [MethodImpl(Hot)]
    private (double[], double[], long[]) Cut(TrialTable table, ReadOptions options)
    {
        double[] events = options.Align is null ? table.Starts : table.Columns.Numbers(options.Align, "--align");
        if (options.Align is not null && options.Window is null)
        {
            throw new HelixInputException("--align needs --window A:B, the seconds around that event.");
        }

        double[] starts = new double[events.Length], stops = new double[events.Length];
        long[] rows = new long[events.Length];
        int count = 0;
        for (int row = 0; row < events.Length; row++)
        {
            var window = options.Window is var (from, to) ? new Window(events[row] + from, events[row] + to) : new(events[row], table.Stops[row]);
            if (window.IsValid)
            {
                (starts[count], stops[count], rows[count]) = (window.Start, window.Stop, row);
                count++;
            }
            else
            {
                Drop(row, WhyUnusable(table, row, window, options));
            }
        }

        return (starts[..count], stops[..count], rows[..count]);
    }

    private static string WhyUnusable(TrialTable table, int row, Window window, ReadOptions options) =>
        !double.IsFinite(window.Length) ? $"{options.Align ?? "start or stop"} is NaN or infinite"
        : window.Length >= 0 ? "stop equals start"
        : throw new HelixInputException(
            $"{table.Columns.Place}: row {row} has its stop ({window.Stop}) before its start ({window.Start}). Correct it, or give a --window.");

    private void Drop(int row, string reason)
    {
        dropped.TryAdd(reason, []);
        dropped[reason].Add(row);
    }
}
