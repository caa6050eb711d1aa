using System.Runtime.InteropServices;

namespace Helix.Gpu.Cli.Terminal;

/// <summary>The process's own standard output and standard error.</summary>
internal static partial class StandardStreams
{
    private const int Output = 1, Error = 2;
    private const int GetDescriptorFlags = 1, CloseOnExec = 1;

    public static Streams Open()
    {
        var output = new GuardedWriter(() => OperatingSystem.IsWindows() ? Console.Out : InUtf8(Output, Console.OpenStandardOutput));
        var error = new GuardedWriter(() => OperatingSystem.IsWindows() ? Console.Error : InUtf8(Error, Console.OpenStandardError));
        return new(output, error, IsTerminal: !Console.IsErrorRedirected);
    }

    /// <summary>.NET takes file names for UTF-8 in every locale. Printed in another encoding, as in submit's script, they would name other files.</summary>
    private static DescriptorWriter? InUtf8(int descriptor, Func<Stream> open) => WasInherited(descriptor) ? new(descriptor, open) : null;

    /// <summary>The number of a stream that was closed at the start has since gone to some other file, which .NET marks close-on-exec.</summary>
    private static bool WasInherited(int descriptor) => Control(descriptor, GetDescriptorFlags) is >= 0 and int flags && (flags & CloseOnExec) == 0;

    [LibraryImport("libc", EntryPoint = "fcntl")]
    private static partial int Control(int descriptor, int command);
}
