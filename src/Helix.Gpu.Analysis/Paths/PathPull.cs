namespace Helix.Gpu.Analysis;

/// <summary>The sum of to-true less to-predicted over the misclustered trials, as seen and with permuted clusters. Recordings add up.</summary>
/// <param name="Seen">With the clusters as they are.</param>
/// <param name="Draws">In each permutation.</param>
/// <param name="IsUnchanged">Whether each permutation left every trial in its cluster.</param>
internal sealed record PathPull(double Seen, double[] Draws, bool[] IsUnchanged)
{
    /// <summary>Of a recording with nothing to test.</summary>
    public static PathPull None => new(0, new double[Resampling.Draws], [.. Enumerable.Repeat(true, Resampling.Draws)]);

    public double P => new NullDistribution(Draws).P(Seen);

    /// <summary>No paths could give a smaller p.</summary>
    public double LeastP => (1.0 + IsUnchanged.Count(same => same)) / (1 + Resampling.Draws);

    public PathPull Plus(PathPull other) => new(
        Seen + other.Seen,
        [.. Draws.Zip(other.Draws, (own, added) => own + added)],
        [.. IsUnchanged.Zip(other.IsUnchanged, (own, added) => own && added)]);
}
