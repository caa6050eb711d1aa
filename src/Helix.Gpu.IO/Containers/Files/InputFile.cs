using Microsoft.Win32.SafeHandles;

namespace Helix.Gpu.IO.Containers.Files;

/// <summary>A file opened only to be read, at any offset and from any thread. It locks out no other program.</summary>
internal sealed class InputFile : IDisposable
{
    private readonly SafeFileHandle handle;

    public InputFile(string path)
    {
        Path = path;
        try
        {
            Stream = new(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete, bufferSize: 0);
            handle = Stream.SafeFileHandle;
            Length = Stream.Length;
        }
        catch (Exception cause) when (cause is FileNotFoundException or DirectoryNotFoundException or ArgumentException)
        {
            throw new HelixInputException($"{path} does not exist. Check the path.", cause);
        }
        catch (NotSupportedException cause)
        {
            Stream?.Dispose();
            throw new HelixInputException($"{path} is a pipe or a device, which cannot be read twice. Save it to a file first.", cause);
        }
        catch (Exception cause) when (cause is IOException or UnauthorizedAccessException)
        {
            throw new HelixInputException($"{path} cannot be opened: {cause.Message} Check that it is a file that you may read.", cause);
        }
    }

    public string Path { get; }

    public long Length { get; }

    public FileStream Stream { get; }

    /// <summary>Fills the target, or returns false at the end of the file.</summary>
    public static bool TryRead(SafeFileHandle file, long offset, Span<byte> target)
    {
        for (int read = 1; !target.IsEmpty && read > 0; offset += read, target = target[read..])
        {
            read = RandomAccess.Read(file, target, offset);
        }

        return target.IsEmpty;
    }

    public void Read(long offset, Span<byte> target)
    {
        if (!TryRead(handle, offset, target))
        {
            throw Truncated(offset + target.Length);
        }
    }

    /// <summary>The first bytes, or all if there are fewer.</summary>
    public byte[] Head(int count)
    {
        byte[] head = new byte[Math.Min(count, Length)];
        Read(0, head);
        return head;
    }

    public HelixInputException Truncated(double expected) =>
        new($"{Path} is truncated: it has {Length:N0} bytes but should have at least {expected:N0}. Copy or write it again.");

    public void Dispose() => Stream.Dispose();
}
