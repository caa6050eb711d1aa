using System.Text.Unicode;

namespace Helix.Gpu.Cli.Terminal;

/// <summary>.NET turns bytes of an argument that are not UTF-8 into U+FFFD, and a file's name thereby into another name.</summary>
internal static class RawArguments
{
    private const string OnLinux = "/proc/self/cmdline";

    /// <summary>An argument that is not what the caller typed; null if all are.</summary>
    public static string? FindAltered(string[] arguments)
    {
        string? suspect = Array.Find(arguments, argument => argument.Contains('\uFFFD', StringComparison.Ordinal));
        return suspect is not null && File.Exists(OnLinux) && !Utf8.IsValid(File.ReadAllBytes(OnLinux)) ? suspect : null;
    }
}
