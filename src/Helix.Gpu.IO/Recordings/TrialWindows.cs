namespace Helix.Gpu.IO.Recordings;

/// <summary>Cuts a table's trials into windows, and accounts for each trial that it cannot use.</summary>
internal sealed class TrialWindows(TrialTable table, ReadOptions options, Action<string> warn)
{
    private readonly OrderedDictionary<string, List<int>> dropped = [];

    public TrialSelection Cut()
    {
        if (options.Align is not null && options.Window is null)
        {
            throw new HelixInputException("--align needs --window A:B, the seconds around that event.");
        }

        double[] events = options.Align is null ? table.Starts : table.Columns.Numbers(options.Align, "--align");
        List<double> starts = new(events.Length), stops = new(events.Length);
        var rows = new List<int>(events.Length);
        for (int row = 0; row < events.Length; row++)
        {
            var window = options.Window is var (from, to) ? new Window(events[row] + from, events[row] + to) : new(events[row], table.Stops[row]);
            if (window.IsValid)
            {
                starts.Add(window.Start);
                stops.Add(window.Stop);
                rows.Add(row);
            }
            else
            {
                Drop(row, WhyUnusable(row, window));
            }
        }

        return Finish([.. starts], [.. stops], [.. rows]);
    }

    private TrialSelection Finish(double[] starts, double[] stops, int[] rows)
    {
        int lost = 0;
        foreach (var (reason, which) in dropped)
        {
            lost += which.Count;
            warn($"Dropped {which.Count:N0} of {Wording.Count(table.Starts.Length, "trial")}: {reason} (rows {Wording.List(which, 5)}).");
        }

        return rows.Length > 0
            ? new(starts, stops, Array.ConvertAll(rows, row => (long)row), table.Columns.Take(rows), lost)
            : throw new HelixInputException($"{table.Columns.Place} has no trial that can be used. Choose another table with --trials, or another event with --align.");
    }

    private string WhyUnusable(int row, Window window) =>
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
