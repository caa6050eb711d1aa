using Helix.Gpu.Analysis;
using Helix.Gpu.IO.Recordings;
using Helix.Gpu.Kernels.Spikes;

namespace Helix.Gpu.Workflows.Passes;

/// <summary>Puts windows on one clock, so that the tests can tell their order and whether they overlap.</summary>
internal static class Timelines
{
    public static Timeline Of(TrialSelection selection)
    {
        Window[] windows = [.. Enumerable.Range(0, selection.Count).Select(selection.WindowOf)];
        if (selection.Origins is { } origins)
        {
            return new([.. windows.Zip(origins, (window, origin) => new Window(window.Start + origin, window.Stop + origin))]);
        }

        return selection.AreClocksSeparate() ? Timeline.EndToEnd(windows, selection.OwningRows) : new(windows);
    }

    /// <summary>Some windows in time order, each less what an earlier one covers, so that no spike is in two.</summary>
    /// <param name="selection">All the windows.</param>
    /// <param name="chosen">Indexes into them.</param>
    public static SearchedTime[] Disjoint(TrialSelection selection, int[] chosen)
    {
        var timeline = Of(selection).Take(chosen);
        var searched = new List<SearchedTime>(chosen.Length);
        double coveredUntil = double.NegativeInfinity;
        foreach (int at in timeline.InTimeOrder)
        {
            var own = selection.WindowOf(chosen[at]);
            double origin = timeline[at].Start - own.Start;
            var rest = own with { Start = Math.Max(own.Start, coveredUntil - origin) };
            if (rest.IsValid)
            {
                searched.Add(new(chosen[at], rest));
                coveredUntil = timeline[at].Stop;
            }
        }

        return [.. searched];
    }
}
