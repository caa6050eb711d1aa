using System.Runtime.InteropServices;
using System.Text;

namespace Helix.Gpu.Cli.Terminal;

/// <summary>
/// Writes UTF-8 straight to a standard stream on Unix, because the console's first write sets up the terminal, which is slow.
/// Whatever the system does not take at once goes to the console's stream, which waits, or explains the failure.
/// </summary>
internal sealed partial class DescriptorWriter(int descriptor, Func<Stream> openConsole) : TextWriter
{
    public override Encoding Encoding => Encoding.UTF8;

    public override void Write(char value) => Write(value.ToString());

    public override unsafe void Write(string? value)
    {
        byte[] bytes = Encoding.GetBytes(value ?? "");
        int written;
        fixed (byte* first = bytes)
        {
            written = (int)Math.Max(WriteTo(descriptor, first, bytes.Length), 0);
        }

        if (written < bytes.Length)
        {
            using var console = openConsole();
            console.Write(bytes, written, bytes.Length - written);
        }
    }

    [LibraryImport("libc", EntryPoint = "write")]
    private static unsafe partial nint WriteTo(int descriptor, byte* bytes, nint count);
}
