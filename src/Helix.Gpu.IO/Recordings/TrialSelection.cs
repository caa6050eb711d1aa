using Helix.Gpu.IO.Containers.Tables;
using Helix.Gpu.Kernels.Spikes;

namespace Helix.Gpu.IO.Recordings;

/// <summary>The windows to transform, or that were transformed.</summary>
/// <param name="Starts">Seconds.</param>
/// <param name="Stops">Seconds.</param>
/// <param name="Rows">The row of the source's table that each came from.</param>
/// <param name="Columns">That table's columns, with an entry for each window.</param>
/// <param name="Dropped">Trials that could not be used.</param>
internal sealed record TrialSelection(double[] Starts, double[] Stops, long[] Rows, Table Columns, int Dropped = 0)
{
    /// <summary>What this was taken from; null if it is all there is.</summary>
    public TrialSelection? Whole { get; private init; }

    public bool IsSliding { get; init; }

    /// <summary>For windows that count from their own trial's start: that start on the session's clock, if it is known.</summary>
    public double[]? Origins { get; init; }

    /// <summary>For windows from a table of <see cref="InnerWindows"/>: the stored trial that each lies in.</summary>
    public long[]? Owners { get; init; }

    /// <summary>Where trials own their spikes, the trial whose spikes each window takes.</summary>
    public long[] OwningRows => Owners ?? Rows;

    /// <summary>Whether each trial has a clock of its own, so that its times say nothing of order or overlap. Asked only by tests of labels.</summary>
    public Func<bool> AreClocksSeparate { get; init; } = () => false;

    public int Count => Starts.Length;

    /// <summary>The windows, the table they came from, and the copy of both that goes into a result.</summary>
    public long Bytes => 2L * Count * (32 + 8 * Columns.Names.Count());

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

    /// <summary>Where each sliding window starts, in seconds from its trial's start or event; null for whole trials.</summary>
    public double[]? TimesInTrial => IsSliding ? Columns.Find(TrialWindows.TimeInTrial)?.Numbers() : null;

    public bool IsOneTrial => Rows[0] == Rows[^1];

    public string RowNoun => TimesInTrial is null ? "trial" : "window";

    public Window WindowOf(int trial) => new(Starts[trial], Stops[trial]);

    public TrialSelection Take(int[] trials) =>
        new(Column.Take(Starts, trials), Column.Take(Stops, trials), Column.Take(Rows, trials), Columns.Take(trials), Dropped)
        {
            Whole = Whole ?? this,
            IsSliding = IsSliding,
            Origins = Origins is null ? null : Column.Take(Origins, trials),
            Owners = Owners is null ? null : Column.Take(Owners, trials),
            AreClocksSeparate = AreClocksSeparate,
        };
}
