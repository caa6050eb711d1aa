namespace Helix.Gpu.Workflows;

/// <summary>For <see cref="Trials.Paths"/>.</summary>
public sealed record PathsSettings : ComputeSettings
{
    /// <inheritdoc cref="CompareSettings.Dimensions"/>
    public int Dimensions
    {
        get => As<CompareSettings>().Dimensions;
        init => Adopt(As<CompareSettings>() with { Dimensions = value });
    }
}
