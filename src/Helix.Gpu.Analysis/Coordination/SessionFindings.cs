namespace Helix.Gpu.Analysis;

/// <summary>Which helices vary together from trial to trial, over a whole session.</summary>
internal sealed record SessionFindings
{
    /// <summary>For each helix, corrected over all of them.</summary>
    public required double[] P { get; init; }

    /// <summary>Each helix's summed power over its mean under the null; 0 if nothing varies.</summary>
    public required double[] Power { get; init; }

    /// <summary>What <see cref="Power"/> must pass for a p at or below the level.</summary>
    public required double Threshold { get; init; }

    public required int TrialsUsed { get; init; }

    /// <summary>Why the test cannot give a verdict, as a clause; null if it can.</summary>
    public string? Doubt { get; init; }
}
