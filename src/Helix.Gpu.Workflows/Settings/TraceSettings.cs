using Helix.Gpu.Analysis;
using Helix.Gpu.Messages;

namespace Helix.Gpu.Workflows;

/// <summary>For <see cref="Trials.Trace"/>, which needs <see cref="ComputeSettings.Helices"/>. Its output is a CSV file.</summary>
public sealed record TraceSettings : OutputSettings
{
    /// <summary>How far from the helix a spike may lie, as a share of the window; 0.05 unless set.</summary>
    public double Tolerance
    {
        get => (double?)Given[OptionName.Tolerance] ?? HelixTrace.DefaultTolerance;
        init => SetNumber(OptionName.Tolerance, value, 0, 0.5);
    }
}
