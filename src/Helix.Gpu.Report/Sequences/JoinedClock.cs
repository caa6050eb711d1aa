using Helix.Gpu.Analysis;
using Helix.Gpu.Kernels.Spikes;

namespace Helix.Gpu.Report.Sequences;

/// <summary>The searched windows, end to end from 0. A single one keeps the recording's clock.</summary>
internal sealed class JoinedClock
{
    private readonly IReadOnlyList<SearchedTime> searched;
    private readonly Dictionary<int, double> shiftOfTrial = [];

    public JoinedClock(IReadOnlyList<SearchedTime> searched)
    {
        this.searched = searched;
        double start = IsJoined ? 0 : searched[0].Window.Start;
        double reached = start;
        foreach (var (trial, window) in searched)
        {
            shiftOfTrial[trial] = reached - window.Start;
            reached += window.Length;
        }

        Whole = new(start, reached);
    }

    public bool IsJoined => searched.Count > 1;

    public Window Whole { get; }

    public double At(int trial, double time) => time + shiftOfTrial[trial];

    public Window At(int trial, Window window) => new(At(trial, window.Start), At(trial, window.Stop));

    /// <summary>What a stretch of this clock covers of each window, on the window's own clock.</summary>
    public IEnumerable<SearchedTime> PartsOf(Window stretch)
    {
        foreach (var (trial, window) in searched)
        {
            double shift = shiftOfTrial[trial];
            var covered = new Window(Math.Max(window.Start, stretch.Start - shift), Math.Min(window.Stop, stretch.Stop - shift));
            if (covered.IsValid)
            {
                yield return new(trial, covered);
            }
        }
    }
}
