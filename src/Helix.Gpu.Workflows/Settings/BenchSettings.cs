using Helix.Gpu.Messages;

namespace Helix.Gpu.Workflows;

/// <summary>For <see cref="Trials.Bench"/>.</summary>
public sealed record BenchSettings : ComputeSettings
{
    /// <summary>Timed runs, after untimed ones that plan and settle; 5 unless set.</summary>
    public int Runs
    {
        get => (int?)Given[OptionName.Runs] ?? 5;
        init => SetWhole(OptionName.Runs, value, 1, 10_000);
    }
}
