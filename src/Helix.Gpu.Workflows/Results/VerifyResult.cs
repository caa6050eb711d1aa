using Helix.Gpu.Verification;

namespace Helix.Gpu.Workflows;

/// <summary>How a device's kernels compare with the reference.</summary>
public sealed record VerifyResult : Result
{
    internal VerifyResult()
    {
    }

    /// <summary>The device that was checked, or several with commas between.</summary>
    public string Device { get; internal init; } = "";

    /// <summary>Each kernel at each size and precision.</summary>
    public IReadOnlyList<VerifyCase> Cases { get; internal init; } = [];

    /// <summary>Do not use a device that did not.</summary>
    public bool Passed => Cases.All(each => each.Failure is null);

    internal string? Model { get; init; }

    internal bool HasFloat64 { get; init; }
}

/// <summary>One kernel at one size.</summary>
public sealed record VerifyCase
{
    private readonly ConformanceResult result;

    internal VerifyCase(string device, ConformanceResult result) => (Device, this.result) = (device, result);

    /// <summary>Where it ran.</summary>
    public string Device { get; }

    /// <summary>What ran.</summary>
    public string Kernel => result.Kernel;

    /// <summary>In which precision.</summary>
    public Precision Precision => result.Precision;

    /// <summary>On what.</summary>
    public string Size => result.Size;

    /// <summary>Against the reference; null if it did not run.</summary>
    public double? Error => result.Error;

    /// <summary>The best time on the device.</summary>
    public double? Seconds => result.Seconds;

    /// <summary>The best time on the CPU.</summary>
    public double? CpuSeconds => result.CpuSeconds;

    /// <summary>Null if it passed.</summary>
    public string? Failure => result.Failure;

    internal double Work => result.Work;
}
