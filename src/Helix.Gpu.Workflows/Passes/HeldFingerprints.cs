using Helix.Gpu.Fingerprints;

namespace Helix.Gpu.Workflows.Passes;

/// <summary>Fingerprints that a pass computed, or that a file holds, for the windows that have a label.</summary>
/// <param name="Fingerprints">Valid until this is disposed.</param>
/// <param name="Run">Null for a file's.</param>
/// <param name="Compute">The device, the threads, and what the stores leave of the memory.</param>
internal sealed record HeldFingerprints(FingerprintSet Fingerprints, TransformSummary? Run, TransformOptions Compute) : IDisposable
{
    /// <summary>The same windows' neuron sums; null unless they were asked for and there are spikes.</summary>
    public HarmonicSums? Sums { get; init; }

    public IDisposable?[] Stores { get; init; } = [];

    public void Dispose() => Array.ForEach(Stores, store => store?.Dispose());
}
