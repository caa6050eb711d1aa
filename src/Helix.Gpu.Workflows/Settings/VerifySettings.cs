using Helix.Gpu.Messages;

namespace Helix.Gpu.Workflows;

/// <summary>For <see cref="Devices.Verify"/>.</summary>
public sealed record VerifySettings : CallSettings
{
    private static readonly OptionName QuickName = new(nameof(Quick), "--quick");

    /// <summary>The device to check. Unless set, the GPU that auto would take, or else the CPU.</summary>
    public string Device
    {
        get => As<TransformSettings>().Device;
        init => Set(OptionName.Device, value);
    }

    /// <summary>Small sizes only, as the emulator and the reference always take.</summary>
    public bool Quick
    {
        get => Given.Has(QuickName);
        init => SetFlag(QuickName, value);
    }
}
