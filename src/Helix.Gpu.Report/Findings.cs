using Helix.Gpu.Analysis;
using Helix.Gpu.Planning;

namespace Helix.Gpu.Report;

/// <summary>Everything that a report shows. A row is a trial, or one sliding window of it. What is null did not apply.</summary>
internal sealed record Findings
{
    public required RunFacts Run { get; init; }

    public required TransformJob Job { get; init; }

    public required FingerprintSet Fingerprints { get; init; }

    /// <summary>Each row's trial in the source.</summary>
    public required long[] SourceRows { get; init; }

    /// <summary>For sliding windows, each one's middle: on the recording's clock if there is one trial, else from the trial's start or event.</summary>
    public double[]? Times { get; init; }

    /// <summary>A row's spikes inside its window, thinned at random to about this many, and the share that was kept.</summary>
    public required Func<int, int, (SpikePattern Spikes, double Share)> Spikes { get; init; }

    /// <summary>The row that the first figures show.</summary>
    public int Example { get; init; }

    public SignificanceFindings? Significance { get; init; }

    public string? LabelColumn { get; init; }

    public Labels? Labels { get; init; }

    public Comparison? Comparison { get; init; }

    public Contrast? Contrast { get; init; }

    /// <summary>Of the columns that differ between labels, those that best separate them, best first.</summary>
    public int[] Selective { get; init; } = [];

    /// <summary>The columns that figures show label by label: the selective ones, or else those that come nearest.</summary>
    public int[] Shown { get; init; } = [];

    public Evidence Evidence { get; init; } = new();

    public OrderedDictionary<string, Verdict> Verdicts { get; init; } = [];

    public required double Alpha { get; init; }

    public Decoded? Decoded { get; init; }

    public IReadOnlyList<(string Name, Decoded Result)> ByEpoch { get; init; } = [];

    public IReadOnlyList<(double Time, Decoded Result)> ByTime { get; init; } = [];

    public PathPoint[][]? Paths { get; init; }

    public PathComparison? PathComparison { get; init; }

    public int Seed { get; init; }

    /// <summary>Set if there are no trials and no windows. The report then shows only the sequences.</summary>
    public double? WholeRecordingSeconds { get; init; }

    public int Count => Fingerprints.Count;

    public string RowNoun => Times is null ? "trial" : "window";

    public bool IsOneTrial => SourceRows[0] == SourceRows[^1];

    public string TimeAxis => IsOneTrial ? "Middle of the window, on the recording's clock (s)" : $"Middle of the window, from {Run.Alignment} (s)";

    /// <summary>A window's or an epoch's p, multiplied by the number of those that were decoded.</summary>
    public double CorrectedForSearch(Decoding decoding) => Math.Min(1, decoding.PredictionP * (ByTime.Count + ByEpoch.Count));

    /// <summary>Rows by label, and within a label in their own order.</summary>
    public int[] Sorted() => [.. Enumerable.Range(0, Count).OrderBy(row => Labels?.Of[row] ?? 0)];

    public ComplexSingle[] Row(int row)
    {
        var values = new ComplexSingle[Fingerprints.Columns];
        Fingerprints.Read(row, 0, values);
        return values;
    }

    public ComplexSingle Value(int row, int column)
    {
        ComplexSingle value = default;
        Fingerprints.Read(row, column, new(ref value));
        return value;
    }
}

/// <summary>How the findings were made.</summary>
/// <param name="Input">The recording's name.</param>
/// <param name="Command">The command line.</param>
/// <param name="Version">Of Helix.</param>
/// <param name="Device">What computed, and with which kernel.</param>
/// <param name="Verification">Its result, as a phrase.</param>
/// <param name="Windows">How trials were cut, as a phrase.</param>
/// <param name="Alignment">What times in a trial count from.</param>
/// <param name="Event">"spike" or "burst".</param>
/// <param name="Events">How many lie in the windows.</param>
/// <param name="Warnings">All that the run gave.</param>
internal sealed record RunFacts(
    string Input, string Command, string Version, string Device, string Verification, string Windows, string Alignment, string Event, long Events, IReadOnlyList<string> Warnings);

/// <summary>The tests of every helix in every row.</summary>
/// <param name="Options">The null that the figures use.</param>
/// <param name="Counts">Under that null.</param>
/// <param name="Uniform">Under the paper's.</param>
/// <param name="InExample">For each column, whether it is significant in the example, corrected over all rows.</param>
internal sealed record SignificanceFindings(SignificanceOptions Options, SignificantCounts Counts, SignificantCounts Uniform, bool[] InExample)
{
    /// <summary>How many are significant when the false discovery rate is held over all rows, not within each.</summary>
    public long Overall { get; init; }

    /// <summary>The same under the paper's null.</summary>
    public long OverallUniform { get; init; }

    public string Null => $"{Options.Null}".ToLowerInvariant();
}

/// <summary>A decoding beside its baseline from spike counts alone, which is null where there is none.</summary>
internal sealed record Decoded(DecodeOptions Options, Decoding Timing, Decoding? Counts);
