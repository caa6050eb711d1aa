using Helix.Gpu.Analysis;
using Helix.Gpu.Messages;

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

    /// <summary>What to do where the labels come in blocks. They are detected unless set.</summary>
    public BlockHandling Blocks
    {
        get => (BlockHandling?)Given[OptionName.Blocks] ?? BlockHandling.Auto;
        init => SetChoice(OptionName.Blocks, value);
    }
}
