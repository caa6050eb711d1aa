namespace Helix.Gpu;

/// <summary>Whose clock the times are on, for spikes that are stored by trial.</summary>
public enum SpikeClock
{
    /// <summary>They count from the session's start.</summary>
    Session,

    /// <summary>They count from their own trial's start.</summary>
    Trial,
}
