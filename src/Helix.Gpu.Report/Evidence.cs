using Helix.Gpu.Analysis;
using Helix.Gpu.Report.Sequences;

namespace Helix.Gpu.Report;

/// <summary>The tests behind the verdicts, which are all of whole trials. What is null did not apply, or could not run.</summary>
internal sealed record Evidence
{
    /// <summary>All but that of paths, which needs the clusters.</summary>
    public IReadOnlyList<Question> Questions { get; init; } = [];

    /// <summary>Of the whole trials.</summary>
    public Labels? Labels { get; init; }

    /// <summary>The mean length of their windows.</summary>
    public double WindowSeconds { get; init; }

    /// <summary>How the labels were permuted, as a phrase.</summary>
    public string? Permuted { get; init; }

    public MultiscaleFindings? Multiscale { get; init; }

    public Contrast? Contrast { get; init; }

    public SessionFindings? Session { get; init; }

    public SequenceEvidence? Sequences { get; init; }

    /// <summary>A separation sums over both orders of each pair of trials, so its standard error is √2, not 1.</summary>
    public static double InStandardErrors(double separation) => separation / Math.Sqrt(2);

    /// <summary>The time scale that a harmonic sees, with its unit.</summary>
    public string TimeScale(int harmonic) => WindowSeconds / harmonic is var seconds && seconds < 0.9995 ? $"{1000 * seconds:G3} ms" : $"{seconds:0.##} s";
}
