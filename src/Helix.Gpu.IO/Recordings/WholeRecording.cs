using Helix.Gpu.Kernels.Spikes;
using Helix.Gpu.Messages;

namespace Helix.Gpu.IO.Recordings;

/// <summary>A recording with no trials, from its first spike to its last, less the time that it marks as invalid.</summary>
internal static class WholeRecording
{
    /// <summary>A row for each stretch of valid time.</summary>
    public static TrialTable Stretches(RawRecording recording, ReadOptions options, SpikeTimes times)
    {
        var spikes = times.Range(0, recording.SpikeCount);
        if (!(spikes.Length >= 0))
        {
            throw new HelixInputException($"{recording.Path} has no spikes. Give a recording that has some.");
        }

        // A window does not hold its own end.
        var whole = spikes with { Stop = Math.BitIncrement(spikes.Stop + 2 * Window.EdgeTolerance) };
        var stretches = Without(whole, options.KeepInvalid ? [] : recording.InvalidTimes());
        if (stretches.Count == 0)
        {
            throw new HelixInputException($"All of {recording.Path} lies in invalid_times. {OptionName.KeepInvalid} ignores them.");
        }

        double lost = whole.Length - stretches.Sum(stretch => stretch.Length);
        if (lost > Window.EdgeTolerance)
        {
            options.Source.Warn($"Left out {lost:G4} s that lie in invalid_times, which {OptionName.KeepInvalid} ignores.");
        }

        double[] starts = [.. stretches.Select(stretch => stretch.Start)];
        double[] stops = [.. stretches.Select(stretch => stretch.Stop)];
        return new(new(recording.Path, stretches.Count), starts, stops);
    }

    private static List<Window> Without(Window whole, IReadOnlyList<Window> invalid)
    {
        var stretches = new List<Window>();
        double start = whole.Start;
        foreach (var gap in invalid.Where(gap => gap.Start <= gap.Stop).OrderBy(gap => gap.Start))
        {
            stretches.Add(new(start, Math.Min(gap.Start, whole.Stop)));
            start = Math.Max(start, gap.Stop);
        }

        stretches.Add(whole with { Start = start });
        return stretches.FindAll(stretch => stretch.IsValid);
    }
}
