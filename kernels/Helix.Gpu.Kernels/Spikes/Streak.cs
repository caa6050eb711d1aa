namespace Helix.Gpu.Kernels.Spikes;

/// <summary>Consecutive spikes that lie in one segment of the clock.</summary>
internal struct Streak
{
    /// <summary>Streaks are found and copied this many spikes at a time, which spares a mispredicted branch at each one's end.</summary>
    public const int Overrun = 16;

    public int Segment;
    public int Start;
    public int Count;
}
