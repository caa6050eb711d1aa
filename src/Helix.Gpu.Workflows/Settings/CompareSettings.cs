using Helix.Gpu.Analysis;
using Helix.Gpu.Messages;

namespace Helix.Gpu.Workflows;

/// <summary>For <see cref="Trials.Compare"/>.</summary>
public sealed record CompareSettings : OutputSettings
{
    private static readonly CompareOptions Defaults = new();

    /// <summary>Of the embedding; 3 unless set.</summary>
    public int Dimensions
    {
        get => (int?)Given[OptionName.Dimensions] ?? Defaults.Dimensions;
        init => SetWhole(OptionName.Dimensions, value, 1, 100);
    }

    /// <summary>For k-means. Unless set, one for each label, or 3 without labels.</summary>
    public int? Clusters
    {
        get => (int?)Given[OptionName.Clusters];
        init => SetWhole(OptionName.Clusters, value, 1, 100_000);
    }

    /// <inheritdoc cref="ContrastSettings.Blocks"/>
    public BlockHandling Blocks
    {
        get => As<ContrastSettings>().Blocks;
        init => Adopt(As<ContrastSettings>() with { Blocks = value });
    }

    internal CompareOptions ToAnalysisOptions(TransformOptions compute) =>
        new() { Dimensions = Dimensions, Clusters = Clusters, Seed = Seed, Compute = compute };
}
