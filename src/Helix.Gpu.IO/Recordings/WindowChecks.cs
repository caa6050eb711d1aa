using Helix.Gpu.IO.Containers.Arrays;
using Helix.Gpu.Kernels.Spikes;
using Helix.Gpu.Messages;

namespace Helix.Gpu.IO.Recordings;

/// <summary>Warns of windows that can be computed, but hardly mean what their user thinks.</summary>
internal static class WindowChecks
{
    // Rounding by more than this share of a window is no longer small beside the timing that a fingerprint sees.
    private const double CoarsestShare = 1e-3;

    public static void Run(RawRecording recording, TrialTable table, TrialSelection windows, ReadOptions options)
    {
        if (options.Window is not null && table is { Origins: null, Starts: { } starts, Stops: { } stops })
        {
            CheckInsideTrials(windows, starts, stops, options);
        }

        if (recording.StoredTimes is { Kind: NumberKind.Float, Size: < 8 } spikeTimes)
        {
            CheckResolution("The spike times are", spikeTimes, windows, options.Source.TimeOffset, options.Source.Warn);
        }

        var edge = options.Align is not null ? table.Columns.Find(options.Align) : table.Columns.FindAny(["starttime", "start", "timestamp"]);
        if (edge?.StoredAs is { Size: < 8 } edgeTimes)
        {
            CheckResolution($"The trials' {edge.Name} is", edgeTimes, windows, 0, options.Source.Warn);
        }
    }

    private static void CheckInsideTrials(TrialSelection windows, double[] starts, double[] stops, ReadOptions options)
    {
        // A trial's windows follow each other, and it is enough that together they reach it.
        var outside = new List<long>();
        for (int first = 0, last = 0; first < windows.Count; first = ++last)
        {
            long row = windows.Rows[first];
            while (last + 1 < windows.Count && windows.Rows[last + 1] == row)
            {
                last++;
            }

            bool endsBefore = windows.Stops[last] < starts[row] - Window.EdgeTolerance;
            bool startsAfter = windows.Starts[first] > stops[row] + Window.EdgeTolerance;
            if (stops[row] > starts[row] && (endsBefore || startsAfter))
            {
                outside.Add(row);
            }
        }

        if (outside.Count > 0)
        {
            string suspect = options.Align is null
                ? $"Check that {OptionName.Window} is in seconds."
                : $"Check that {options.Align} is in seconds on the recording's clock, and does not count from each trial's start.";
            options.Source.Warn(
                $"In {Wording.Count(outside.Count, "trial")} the window lies wholly outside the trial's own start and stop (rows {Wording.List(outside, 5)}). {suspect}");
        }
    }

    private static void CheckResolution(string subject, NumberType type, TrialSelection windows, double offset, Action<string> warn)
    {
        double latest = 0;
        double shortest = double.PositiveInfinity;
        for (int row = 0; row < windows.Count; row++)
        {
            latest = Math.Max(latest, Math.Max(Math.Abs(windows.Starts[row] - offset), Math.Abs(windows.Stops[row] - offset)));
            shortest = Math.Min(shortest, windows.WindowOf(row).Length);
        }

        int fractionBits = type.Size == 4 ? 23 : 10;
        double step = Math.ScaleB(1, Math.ILogB(latest) - fractionBits);
        if (step > CoarsestShare * shortest)
        {
            warn($"{subject} stored as float{8 * type.Size}, which near {latest:G6} s holds times only to about {1000 * step:G2} ms: "
                + $"{100 * step / shortest:G2} % of a window of {shortest:G3} s. Finer timing is lost. If you can, export them again as float64.");
        }
    }
}
