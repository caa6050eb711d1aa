using Helix.Gpu.IO.Results;
using Helix.Gpu.Messages;

namespace Helix.Gpu.Workflows;

/// <summary>For a result that can go to a file.</summary>
public abstract record OutputSettings : ComputeSettings
{
    private protected OutputSettings()
    {
    }

    /// <summary>Where to write the result, within the memory budget. It appears only when complete. Unless set, the result stays in memory.</summary>
    public string? Output
    {
        get => (string?)Given[OptionName.Output];
        init => Set(OptionName.Output, value);
    }

    /// <summary>Replace the output even if Helix did not write it. An input is never replaced.</summary>
    public bool Force
    {
        get => Given.Has(OptionName.Force);
        init => SetFlag(OptionName.Force, value);
    }

    /// <summary>Refuses an output that cannot be written, or that another run has. Null for a result in memory.</summary>
    internal OutputPath? CheckOutput(IEnumerable<string> inputs)
    {
        if (Output is null)
        {
            return null;
        }

        var path = new OutputPath(Output, inputs, Force, Cancellation);
        if (Given.Has(OptionName.Resume))
        {
            path.CheckRoomToResume();
        }

        path.Probe();
        return path;
    }
}
