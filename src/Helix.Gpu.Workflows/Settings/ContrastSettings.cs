namespace Helix.Gpu.Workflows;

/// <summary>For <see cref="Trials.Contrast"/>.</summary>
public sealed record ContrastSettings : OutputSettings
{
    /// <inheritdoc cref="SignificanceSettings.Alpha"/>
    public double Alpha
    {
        get => As<SignificanceSettings>().Alpha;
        init => Adopt(As<SignificanceSettings>() with { Alpha = value });
    }
}
