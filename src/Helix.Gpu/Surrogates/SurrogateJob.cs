namespace Helix.Gpu.Surrogates;

/// <summary>The surrogates to count for each trial.</summary>
internal sealed record SurrogateJob(NullModel Null, int Count, int Seed, double JitterSeconds = 0)
{
    /// <summary>Surrogates are computed in single precision. One this close to the observed value, relative to the row, ties with it.</summary>
    public const double TieSlack = 5e-6;
}
