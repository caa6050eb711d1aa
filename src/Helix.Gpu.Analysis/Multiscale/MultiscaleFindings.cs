namespace Helix.Gpu.Analysis;

/// <summary>How well one harmonic separates the labels.</summary>
/// <param name="Harmonic">0 is the spike counts; the others are count-free.</param>
/// <param name="Separation">How much more alike the trials of one label are than chance, in standard errors.</param>
/// <param name="P">Corrected over the harmonics from 1; for harmonic 0, over all.</param>
internal readonly record struct HarmonicEvidence(int Harmonic, double Separation, double P);

/// <summary>The tests of labels, timing and each harmonic, and the decoding from all harmonics together.</summary>
internal sealed record MultiscaleFindings
{
    /// <summary>Null if <see cref="WhyNotDecoded"/> says why.</summary>
    public Decoding? Decoding { get; init; }

    /// <summary>From harmonic 0 alone; also null if all trials have the same counts.</summary>
    public Decoding? Counts { get; init; }

    public string? WhyNotDecoded { get; init; }

    /// <summary>Wilson's, at 95 %. The windows of one trial count as one.</summary>
    public (double Low, double High)? Interval { get; init; }

    public (double Low, double High)? CountsInterval { get; init; }

    public double LabelP { get; init; } = 1;

    /// <summary>Null if no harmonic but 0 was asked for.</summary>
    public double? TimingP { get; init; }

    /// <summary>By rising harmonic.</summary>
    public IReadOnlyList<HarmonicEvidence> Evidence { get; init; } = [];

    /// <summary>The separation that a harmonic from 1 must pass for p ≤ α; infinite if none can.</summary>
    public double TimingThreshold { get; init; } = double.PositiveInfinity;

    public bool IsBlocked { get; init; }

    /// <inheritdoc cref="LabelDesign.Doubt"/>
    public string? Doubt { get; init; }

    /// <summary>Rows, after any sampling.</summary>
    public int TrialsUsed { get; init; }

    /// <summary>The rows that were sampled, which the decodings follow; null if all were used.</summary>
    public int[]? Sample { get; init; }

    /// <summary>Fewer than were asked for where whole blocks are held out; 0 without a decoding.</summary>
    public int Folds { get; init; }
}
