namespace Helix.Gpu;

/// <summary>The unit of the spike times in a file.</summary>
public enum TimeUnit
{
    /// <summary>Seconds.</summary>
    Seconds,

    /// <summary>Milliseconds.</summary>
    Milliseconds,

    /// <summary>Samples, at a rate that the file or the caller gives.</summary>
    Samples,
}
