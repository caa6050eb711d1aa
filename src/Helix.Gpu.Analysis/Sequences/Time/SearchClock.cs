using Helix.Gpu.Kernels.Spikes;

namespace Helix.Gpu.Analysis;

/// <summary>The searched time as one row of bins. Gaps that no template can reach across keep the trials apart.</summary>
internal sealed class SearchClock
{
    /// <summary>Bins in one duration, which is also the largest lag.</summary>
    public const int BinsPerDuration = 32;

    /// <summary>Empty bins before and after each trial: more than the largest lag and the widest radius together.</summary>
    public const int Gap = 48;

    private readonly IReadOnlyList<SearchedTime> searched;
    private readonly int[] firstBins;

    public SearchClock(IReadOnlyList<SearchedTime> searched, double duration)
    {
        this.searched = searched;
        BinSeconds = duration / BinsPerDuration;
        firstBins = new int[searched.Count];
        var stretches = new Stretch[searched.Count];
        int next = Gap;
        for (int trial = 0; trial < stretches.Length; trial++)
        {
            int length = Math.Max(1, (int)Math.Round(searched[trial].Window.Length / BinSeconds));
            firstBins[trial] = next;
            stretches[trial] = new(next, next + length);
            next += length + Gap;
        }

        All = new(stretches, next);
    }

    public double BinSeconds { get; }

    /// <summary>A stretch for each searched time, in their order.</summary>
    public BinSet All { get; }

    /// <summary>The bins that a clock would have at most, however many that is.</summary>
    public static double MostBins(double seconds, int trials, double duration) =>
        seconds / duration * BinsPerDuration + (trials + 1.0) * (Gap + 1);

    /// <summary>The event in a bin; null unless all of its core lies in one trial.</summary>
    /// <param name="bin">Of a trial.</param>
    /// <param name="core">The lags of all but the outermost members, in seconds.</param>
    /// <param name="whole">The lags that hold all members, in seconds.</param>
    public Occurrence? EventAt(int bin, Window core, Window whole)
    {
        int found = Array.BinarySearch(firstBins, bin);
        int at = found >= 0 ? found : ~found - 1;
        var (trial, window) = searched[at];
        double time = window.Start + (bin - firstBins[at] + 0.5) * BinSeconds;

        // An event's time is known to a bin.
        bool fits = time + core.Start >= window.Start - BinSeconds && time + core.Stop <= window.Stop + BinSeconds;
        var held = new Window(Math.Max(window.Start, time + whole.Start), Math.Min(window.Stop, time + whole.Stop));
        return fits && window.Contains(time) && held.IsValid ? new(trial, time, held) : null;
    }
}
