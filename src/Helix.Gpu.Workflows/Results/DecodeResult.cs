using Helix.Gpu.Analysis;
using Helix.Gpu.Report;

namespace Helix.Gpu.Workflows;

/// <summary>How well fingerprints predict a label, beside chance and beside spike counts alone.</summary>
public sealed record DecodeResult : AnalysisResult
{
    internal DecodeResult(AnalysedTrials analysed, Decoded decoded)
        : base(analysed)
    {
        Decoded = decoded;
        Predicted = decoded.Timing.Predicted;
    }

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

    /// <summary>Each trial's predicted label, as an index into <see cref="AnalysisResult.Labels"/>; −1 if a sample left it out.</summary>
    public IReadOnlyList<int> Predicted { get; internal init; }

    /// <summary>For sliding windows, each position in the trial by itself.</summary>
    public IReadOnlyList<(double TimeInTrial, DecodeResult Result)> Windows { get; internal init; } = [];

    /// <summary>Each of <see cref="DecodeSettings.Epochs"/> by itself.</summary>
    public IReadOnlyList<(string Name, DecodeResult Result)> Epochs { get; internal init; } = [];

    /// <summary>Whether the labels come in blocks, so that drift could pass for a difference.</summary>
    public bool Blocked { get; internal init; }

    /// <summary>Wilson's 95 % interval of the accuracy; null unless the method is multiscale.</summary>
    public (double Low, double High)? Interval { get; internal init; }

    /// <summary>That the spikes do not tell the labels apart, corrected over all harmonics; null unless the method is multiscale.</summary>
    public double? LabelP { get; internal init; }

    /// <summary>That timing adds nothing to spike counts: the least p of <see cref="Harmonics"/>; null if there are none.</summary>
    public double? TimingP { get; internal init; }

    /// <summary>For multiscale, each harmonic h from 1 with its p, corrected over those. It sees time scales of a window over h.</summary>
    public IReadOnlyList<(int Harmonic, double P)> Harmonics { get; internal init; } = [];

    internal Decoded Decoded { get; }
}
