using Helix.Gpu.Kernels.Spikes;

namespace Helix.Gpu.IO.Recordings;

/// <summary>Files that store spikes by trial often count each trial's time from its own start or event, and do not say so.</summary>
internal static class TrialClocks
{
    /// <summary>True if most trials are open at one instant, which in no session they are.</summary>
    public static bool LookSeparate(IEnumerable<Window> trials)
    {
        Window[] valid = [.. trials.Where(trial => trial.IsValid)];
        if (valid.Length < 2)
        {
            return false;
        }

        double typicalMiddle = valid.Select(trial => (trial.Start + trial.Stop) / 2).Order().ElementAt(valid.Length / 2);
        return 2 * valid.Count(trial => trial.Contains(typicalMiddle)) > valid.Length;
    }
}
