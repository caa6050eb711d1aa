namespace Helix.Gpu.IO.Results;

/// <summary>Explains why an output cannot be written.</summary>
internal static class WriteFailure
{
    private const int ReadOnlyFileSystem = 30;

    // .NET reports a file that outgrew its limit as an argument out of range.
    public static bool Is(Exception cause) =>
        cause is IOException or UnauthorizedAccessException or ArgumentOutOfRangeException { ParamName: "value" };

    public static HelixException OfCreating(OutputPath output, Exception cause) => cause switch
    {
        PathTooLongException => TooLong(output.Name, cause),
        UnauthorizedAccessException or FileNotFoundException or DirectoryNotFoundException =>
            new HelixInputException($"{output.Name} cannot be written: its folder is not writable. Choose another folder.", cause),
        { HResult: ReadOnlyFileSystem } =>
            new HelixInputException($"{output.Name} cannot be written: its file system is read-only. Choose another folder.", cause),
        _ => Of(output, cause),
    };

    public static HelixInputException TooLong(string name, Exception cause) =>
        new($"{name} cannot be written: its name, or that of a hidden file beside it, is too long. Choose a shorter one.", cause);

    public static HelixException Of(OutputPath output, Exception cause)
    {
        string reason = cause is ArgumentException ? "it is larger than this file system or user allows" : cause.Message.Split(" : '")[0];
        return Of(output, reason, cause);
    }

    public static HelixException Of(OutputPath output, string reason, Exception? cause = null) =>
        new($"{output.Name} cannot be written: {reason}. Free some disk space, or write to another folder.", cause);
}
