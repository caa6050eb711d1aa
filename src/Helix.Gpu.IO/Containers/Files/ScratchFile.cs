using Helix.Gpu.Messages;
using Microsoft.Win32.SafeHandles;

namespace Helix.Gpu.IO.Containers.Files;

/// <summary>Temporary storage for what does not fit in memory. It vanishes with the process, however that ends.</summary>
internal sealed class ScratchFile : IDisposable
{
    private readonly SafeFileHandle handle;
    private long length;

    public ScratchFile()
    {
        string path = Path.Combine(Path.GetTempPath(), $"helix-{Path.GetRandomFileName()}");
        try
        {
            handle = File.OpenHandle(path, FileMode.CreateNew, FileAccess.ReadWrite, FileShare.Delete, FileOptions.DeleteOnClose);
            if (!OperatingSystem.IsWindows())
            {
                File.Delete(path);
            }
        }
        catch (Exception cause) when (cause is IOException or UnauthorizedAccessException)
        {
            throw Failure(cause);
        }
    }

    /// <summary>Returns where the bytes went. Threads may append at once.</summary>
    public long Append(ReadOnlySpan<byte> bytes)
    {
        long offset = Interlocked.Add(ref length, bytes.Length) - bytes.Length;
        try
        {
            RandomAccess.Write(handle, bytes, offset);
            return offset;
        }
        catch (Exception cause) when (cause is IOException or ArgumentOutOfRangeException)
        {
            throw Failure(cause);
        }
    }

    public void Read(long offset, Span<byte> target)
    {
        if (!InputFile.TryRead(handle, offset, target))
        {
            throw Failure(new EndOfStreamException());
        }
    }

    public void Dispose() => handle.Dispose();

    private static HelixException Failure(Exception cause) => new(
        $"Data that exceed the memory budget cannot be kept in {Path.GetTempPath()} ({cause.Message}). "
            + $"Point TMPDIR at a folder with room, or raise {OptionName.MemoryBytes}.",
        cause);
}
