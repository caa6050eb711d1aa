namespace Helix.Gpu.Workflows;

/// <summary>Each trial's fingerprint, and which of its helices are stronger than chance.</summary>
public sealed record SignificanceResult : TransformResult
{
    internal SignificanceResult(TransformResult fingerprints)
        : base(fingerprints)
    {
    }

    /// <summary>What each trial was compared with.</summary>
    public NullModel Null { get; internal init; }

    /// <summary>For each trial; null if the p-values are analytic.</summary>
    public int? Surrogates { get; internal init; }

    /// <summary>Of the surrogates.</summary>
    public int Seed { get; internal init; }

    /// <summary>The level of the counts.</summary>
    public double Alpha { get; internal init; }

    /// <summary>How many of <see cref="P"/> are at or below the level; null for merged shards that used different levels.</summary>
    public long? Significant { get; internal init; }

    /// <summary>The same for <see cref="PFdr"/>.</summary>
    public long? SignificantFdr { get; internal init; }

    /// <summary>The same for <see cref="PFwer"/>.</summary>
    public long? SignificantFwer { get; internal init; }

    /// <summary>Under the trials null, the least of <see cref="PSession"/>; else null.</summary>
    public double? LeastPSession { get; internal init; }

    /// <summary>Under the trials null, each helix's coordination over the whole session, corrected over helices; else empty.</summary>
    public ReadOnlyMemory<double> PSession => Data.Names.Contains("p_session") ? Data.Read<double>("p_session") : default;

    /// <summary>Trials × helices, uncorrected.</summary>
    public ReadOnlyMemory<double> P => Data.Read<double>("p");

    /// <summary>Trials × helices, by Benjamini-Hochberg within each trial.</summary>
    public ReadOnlyMemory<double> PFdr => Data.Read<double>("p_fdr");

    /// <summary>Trials × helices, family-wise within each trial.</summary>
    public ReadOnlyMemory<double> PFwer => Data.Read<double>("p_fwer");
}
