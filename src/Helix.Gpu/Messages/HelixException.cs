namespace Helix.Gpu;

/// <summary>A failure that Helix can explain. The message names the cause and the remedy.</summary>
public class HelixException : Exception
{
    internal HelixException(string message, Exception? cause = null)
        : base(message, cause)
    {
    }
}

/// <summary>The spikes, a file or an option cannot be used as given.</summary>
public sealed class HelixInputException : HelixException
{
    internal HelixInputException(string message, Exception? cause = null)
        : base(message, cause)
    {
    }
}

/// <summary>A device is missing, failed, or gave results that differ from the reference.</summary>
public sealed class HelixDeviceException : HelixException
{
    internal HelixDeviceException(string message, Exception? cause = null)
        : base(message, cause)
    {
    }
}
