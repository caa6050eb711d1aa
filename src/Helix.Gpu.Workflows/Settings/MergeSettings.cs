using Helix.Gpu.Messages;

namespace Helix.Gpu.Workflows;

/// <summary>For <see cref="Shards.Merge"/>.</summary>
public sealed record MergeSettings : CallSettings
{
    private static readonly OptionName RemovePartsName = new(nameof(RemoveParts), "--remove-parts");

    /// <inheritdoc cref="OutputSettings.Force"/>
    public bool Force
    {
        get => Given.Has(OptionName.Force);
        init => SetFlag(OptionName.Force, value);
    }

    /// <summary>Delete the parts once the output is complete.</summary>
    public bool RemoveParts
    {
        get => Given.Has(RemovePartsName);
        init => SetFlag(RemovePartsName, value);
    }

    /// <inheritdoc cref="ComputeSettings.MemoryBytes"/>
    public long? MemoryBytes
    {
        get => (long?)Given[OptionName.MemoryBytes];
        init => Adopt(As<TransformSettings>() with { MemoryBytes = value });
    }
}
