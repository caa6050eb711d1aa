using Helix.Gpu.Messages;

namespace Helix.Gpu.Orchestration;

/// <summary>The cause of a refusal that a larger budget would settle. A caller that knows more of the job can advise anew.</summary>
internal sealed class MemoryShortage(string what, double bytes, long left) : Exception
{
    /// <summary>What the stage that noticed needs.</summary>
    public double Bytes => bytes;

    public HelixInputException Advising(double budget) => new(
        $"{what} needs {ByteSize.Format(bytes)}, but the memory budget leaves {ByteSize.Format(left)}. "
        + $"Use {OptionName.MemoryBytes.SetToBytes(budget)} or more.",
        this);
}
