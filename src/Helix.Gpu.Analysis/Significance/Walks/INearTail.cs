namespace Helix.Gpu.Analysis;

/// <summary>A form of a walk's tail that holds down to <see cref="FarTail.Joint"/>, and stays below that farther out.</summary>
internal interface INearTail
{
    /// <summary>Writes P(distance ≥ r) for each distance r.</summary>
    void Tails(ReadOnlySpan<double> distances, Span<double> tails);
}
