using Helix.Gpu.IO.Containers.Files;
using Helix.Gpu.Messages;
using Microsoft.Win32.SafeHandles;

namespace Helix.Gpu.IO.Results;

/// <summary>A file written under a hidden name beside its destination. It takes the real name only when complete and flushed.</summary>
internal sealed class PendingFile : IDisposable
{
    private readonly OutputPath destination;
    private readonly string hiddenPath;
    private readonly SafeFileHandle handle;

    /// <param name="destination">The real name.</param>
    /// <param name="keptAt">A hidden name whose file outlives the process, and is opened as it is. Null for a new, random one.</param>
    public PendingFile(OutputPath destination, string? keptAt = null)
    {
        this.destination = destination;
        IsKept = keptAt is not null && File.Exists(keptAt);
        hiddenPath = keptAt ?? Path.Combine(Path.GetDirectoryName(destination.Resolved)!, $".helix-{Path.GetRandomFileName()}.partial");
        try
        {
            var mode = keptAt is null ? FileMode.CreateNew : FileMode.OpenOrCreate;
            Stream = new(hiddenPath, mode, FileAccess.ReadWrite, FileShare.Read | FileShare.Delete, bufferSize: 0);
            handle = Stream.SafeFileHandle;
        }
        catch (UnauthorizedAccessException cause)
        {
            throw new HelixInputException($"{destination.Name} cannot be written: its folder is not writable. Choose another folder.", cause);
        }
        catch (IOException cause)
        {
            throw Failure(cause.Message, cause);
        }
    }

    public FileStream Stream { get; }

    /// <summary>Where it is once it is committed.</summary>
    public string FinalPath => destination.Resolved;

    /// <summary>Whether disposing it leaves the hidden file for a later run.</summary>
    public bool IsKept { get; set; }

    /// <summary>Fails now, rather than hours from now, if the disk cannot hold this much.</summary>
    public void Reserve(long bytes)
    {
        bytes -= Stream.Length;
        if (bytes > ByteSize.MiB && new DriveInfo(Path.GetDirectoryName(hiddenPath)!) is { TotalSize: > 0, TotalFreeSpace: var free } && free < bytes)
        {
            throw Failure($"it needs {ByteSize.Format(bytes)} and the disk has {ByteSize.Format(free)} of free space", null);
        }
    }

    public void Write(long offset, ReadOnlySpan<byte> bytes)
    {
        try
        {
            RandomAccess.Write(handle, bytes, offset);
        }
        catch (Exception cause) when (IsDiskFailure(cause))
        {
            throw Failure(cause);
        }
    }

    public void Read(long offset, Span<byte> target)
    {
        if (!InputFile.TryRead(handle, offset, target))
        {
            throw Failure("it was cut short while being written", null);
        }
    }

    public void Write(Action<Stream> write)
    {
        try
        {
            write(Stream);
        }
        catch (Exception cause) when (IsDiskFailure(cause.GetBaseException()))
        {
            throw Failure(cause.GetBaseException());
        }
    }

    public void Flush() => Write(_ => RandomAccess.FlushToDisk(handle));

    public void Commit()
    {
        destination.CheckReplaceable();
        Write(_ =>
        {
            Stream.Flush(flushToDisk: true);
            Stream.Dispose();
            File.Move(hiddenPath, destination.Resolved, overwrite: true);
        });
    }

    public void Dispose()
    {
        Stream.Dispose();
        if (!IsKept)
        {
            File.Delete(hiddenPath);
        }
    }

    // .NET reports a file that outgrew its limit as an argument out of range.
    private static bool IsDiskFailure(Exception cause) =>
        cause is IOException or UnauthorizedAccessException or ArgumentOutOfRangeException { ParamName: "value" };

    private HelixException Failure(Exception cause) =>
        Failure(cause is ArgumentException ? "it is larger than this file system or user allows" : cause.Message.Split(" : '")[0], cause);

    private HelixException Failure(string reason, Exception? cause) =>
        new($"{destination.Name} cannot be written: {reason}. Free some disk space, or write to another folder.", cause);
}
