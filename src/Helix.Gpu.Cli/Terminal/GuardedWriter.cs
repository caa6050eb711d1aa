using System.Text;

namespace Helix.Gpu.Cli.Terminal;

/// <summary>A standard stream that may be full or closed. A failed write is noted, and never thrown: a lost log must not cost a result.</summary>
/// <param name="open">Called at the first write. It returns null for a stream that is closed.</param>
internal sealed class GuardedWriter(Func<TextWriter?> open) : TextWriter
{
    private readonly Lock turn = new();
    private TextWriter? inner;

    public override Encoding Encoding => Encoding.UTF8;

    /// <summary>Why some text was lost; null if none was.</summary>
    public string? Failure { get; private set; }

    public override void Write(char value) => Write(value.ToString());

    public override void Write(char[] buffer, int index, int count) => Write(new string(buffer, index, count));

    /// <summary>In one piece, so that threads do not mix their lines.</summary>
    public override void WriteLine(string? value) => Write(value + NewLine);

    public override void Write(string? value)
    {
        lock (turn)
        {
            try
            {
                inner ??= open() ?? throw new IOException("it is closed");
                inner.Write(value);
            }
            catch (Exception cause) when (cause is IOException or UnauthorizedAccessException or ArgumentException)
            {
                // .NET reports a file that outgrew its limit as an argument out of range.
                Failure ??= cause is ArgumentException ? "it is larger than this user may write" : cause.GetBaseException().Message;
            }
        }
    }
}
