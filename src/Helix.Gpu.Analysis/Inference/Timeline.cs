using Helix.Gpu.Kernels.Spikes;
using Helix.Gpu.Messages;

namespace Helix.Gpu.Analysis;

/// <summary>When each row was recorded: their order in time, which of them overlap, and how long they are.</summary>
internal sealed class Timeline
{
    // The share of their mean by which the windows' lengths may scatter.
    private const double MostLengthScatter = 0.01;
    private readonly Window[] windows;

    /// <param name="windows">Each row's, on one clock.</param>
    public Timeline(Window[] windows)
    {
        this.windows = windows;
        InTimeOrder = [.. Enumerable.Range(0, windows.Length).OrderBy(row => windows[row].Start)];
    }

    public int Count => windows.Length;

    public int[] InTimeOrder { get; }

    /// <summary>A phase is a share of its window, so in unequal windows a response at a fixed latency moves, in all neurons at once.</summary>
    public bool HasUnequalLengths
    {
        get
        {
            double mean = windows.Average(window => window.Length);
            double variance = windows.Average(window => Math.Pow(window.Length - mean, 2));
            return Math.Sqrt(variance) > MostLengthScatter * mean;
        }
    }

    public Window this[int row] => windows[row];

    /// <summary>For rows whose times are not known: they follow each other as they are listed, all equally long.</summary>
    public static Timeline InRowOrder(int count) => new([.. Enumerable.Range(0, count).Select(row => new Window(row, row + 1))]);

    /// <summary>For trials that each have a clock of their own: they are laid end to end, as they are listed.</summary>
    /// <param name="windows">Each on its trial's clock.</param>
    /// <param name="sourceRows">Rows that share one are windows of one trial.</param>
    public static Timeline EndToEnd(Window[] windows, long[] sourceRows)
    {
        double period = windows.Max(window => window.Stop) - windows.Min(window => window.Start) + 1;
        return new([.. windows.Select((window, row) => new Window(window.Start + sourceRows[row] * period, window.Stop + sourceRows[row] * period))]);
    }

    public Timeline Take(int[] rows) => new(Array.ConvertAll(rows, row => windows[row]));

    /// <summary>The rows in time order, less each that overlaps one already kept.</summary>
    public int[] WithoutOverlap()
    {
        var kept = new List<int>();
        foreach (int row in InTimeOrder)
        {
            if (kept.Count == 0 || !Reaches(windows[kept[^1]].Stop, windows[row].Start))
            {
                kept.Add(row);
            }
        }

        return [.. kept];
    }

    /// <summary>For each row, whether it is one of some rows or overlaps one of them.</summary>
    public bool[] Touching(Predicate<int> isOneOfThem)
    {
        bool[] touches = new bool[Count];
        double latestStop = double.NegativeInfinity;
        foreach (int row in InTimeOrder)
        {
            touches[row] = isOneOfThem(row) || Reaches(latestStop, windows[row].Start);
            latestStop = isOneOfThem(row) ? Math.Max(latestStop, windows[row].Stop) : latestStop;
        }

        double nextStart = double.PositiveInfinity;
        foreach (int row in Enumerable.Reverse(InTimeOrder))
        {
            touches[row] |= Reaches(windows[row].Stop, nextStart);
            nextStart = isOneOfThem(row) ? windows[row].Start : nextStart;
        }

        return touches;
    }

    /// <summary>Warns if the lengths are unequal, and proposes a window that all have. Returns whether they are.</summary>
    public bool WarnOfUnequalLengths(AnalysisOptions options)
    {
        if (!HasUnequalLengths)
        {
            return false;
        }

        double shortest = windows.Min(window => window.Length);
        double longest = windows.Max(window => window.Length);
        double step = Math.Pow(10, Math.Floor(Math.Log10(shortest)) - 2);
        string end = $"{Math.Floor(shortest / step + 1e-6) * step:G3}";
        options.Warn(
            $"The windows are from {shortest:G3} to {longest:G3} s long. A phase is a share of its window, so a response at a fixed latency "
            + $"moves with the length, and can pass for a code or for coordination. Make them equal, such as with {OptionName.Window.SetTo($"0:{end}", $"(0, {end})")}.");
        return true;
    }

    // Windows that are meant to meet may overlap by rounding.
    private static bool Reaches(double stop, double laterStart) => stop - laterStart > Window.EdgeTolerance + 1e-15 * Math.Min(Math.Abs(stop), 1e300);
}
