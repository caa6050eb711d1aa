using Helix.Gpu.Analysis;
using Helix.Gpu.Report;

namespace Helix.Gpu.Workflows;

/// <summary>How well fingerprints predict a label, beside chance and beside spike counts alone.</summary>
public sealed record DecodeResult : AnalysisResult
{
    internal DecodeResult(AnalysedTrials analysed, Decoded decoded)
        : base(analysed) => Decoded = decoded;

    /// <summary>The classifier.</summary>
    public DecodeMethod Method => Decoded.Options.Method;

    /// <inheritdoc cref="Decoding.Accuracy"/>
    public double Accuracy => Decoded.Timing.Accuracy;

    /// <inheritdoc cref="Decoding.BalancedAccuracy"/>
    public double BalancedAccuracy => Decoded.Timing.BalancedAccuracy;

    /// <inheritdoc cref="Decoding.Chance"/>
    public double Chance => Decoded.Timing.Chance;

    /// <summary>The accuracy from spike counts alone; null for a fingerprint file, or if all trials have the same counts.</summary>
    public double? RateAccuracy => Decoded.Counts?.Accuracy;

    /// <inheritdoc cref="Decoding.P"/>
    public double? P => Decoded.Timing.P;

    /// <summary>Trials by true label, then by predicted label.</summary>
    public IReadOnlyList<IReadOnlyList<int>> Confusion => Decoded.Timing.Confusion;

    /// <summary>Each trial's predicted label, as an index into <see cref="AnalysisResult.Labels"/>.</summary>
    public IReadOnlyList<int> Predicted => Decoded.Timing.Predicted;

    /// <summary>For sliding windows, each position in the trial by itself.</summary>
    public IReadOnlyList<(double TimeInTrial, DecodeResult Result)> Windows { get; internal init; } = [];

    /// <summary>Each of <see cref="DecodeSettings.Epochs"/> by itself.</summary>
    public IReadOnlyList<(string Name, DecodeResult Result)> Epochs { get; internal init; } = [];

    internal Decoded Decoded { get; }
}
