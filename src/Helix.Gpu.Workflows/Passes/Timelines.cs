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

        return selection.AreClocksSeparate() ? Timeline.EndToEnd(windows, selection.Rows) : new(windows);
    }
}
