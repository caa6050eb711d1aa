using Helix.Gpu.IO.Containers.Files;
using Helix.Gpu.IO.Results.Claims;
using Helix.Gpu.IO.Results.Parts;
using Helix.Gpu.Messages;
using Microsoft.Win32.SafeHandles;

namespace Helix.Gpu.IO.Results;

/// <summary>
/// A file written under a hidden name beside its destination. It takes the real name only when complete and flushed.
/// It holds the destination's claim until it is disposed, and stops writing if that is lost.
/// </summary>
internal sealed class PendingFile : IDisposable
{
    private readonly OutputPath destination;
    private readonly string hiddenPath;
    private readonly SafeFileHandle handle;
    private readonly Claim claim;
    private readonly bool hasFixedName;
    private bool isDisposed;

    /// <param name="destination">The real name.</param>
    /// <param name="keptAt">A hidden name whose file outlives the process, and is opened as it is. Null for a new, random one.</param>
    public PendingFile(OutputPath destination, string? keptAt = null)
    {
        this.destination = destination;
        claim = destination.Hold();
        hasFixedName = keptAt is not null;
        IsKept = hasFixedName && File.Exists(keptAt);
        hiddenPath = keptAt ?? claim.NewPartial(destination.Folder);
        try
        {
            claim.Check();
            if (IsKept && destination.MayHaveSilentRival)
            {
                ReplaceByCopy();
            }

            var mode = hasFixedName ? FileMode.OpenOrCreate : FileMode.CreateNew;
            Stream = new(hiddenPath, mode, FileAccess.ReadWrite, FileShare.Read | FileShare.Delete, bufferSize: 0);
            handle = Stream.SafeFileHandle;
        }
        catch (Exception cause)
        {
            claim.Dispose();
            if (WriteFailure.Is(cause))
            {
                throw WriteFailure.OfCreating(destination, cause);
            }

            throw;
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
            throw WriteFailure.Of(destination, $"it needs {ByteSize.Format(bytes)} and the disk has {ByteSize.Format(free)} of free space");
        }
    }

    public void Write(long offset, ReadOnlySpan<byte> bytes)
    {
        try
        {
            claim.CheckNowAndThen();
            RandomAccess.Write(handle, bytes, offset);
        }
        catch (Exception cause) when (WriteFailure.Is(cause))
        {
            throw WriteFailure.Of(destination, cause);
        }
    }

    public void Read(long offset, Span<byte> target)
    {
        if (!InputFile.TryRead(handle, offset, target))
        {
            throw WriteFailure.Of(destination, "it was cut short while being written");
        }
    }

    public void Write(Action<Stream> write)
    {
        try
        {
            claim.CheckNowAndThen();
            write(Stream);
        }
        catch (Exception cause) when (WriteFailure.Is(cause.GetBaseException()))
        {
            throw WriteFailure.Of(destination, cause.GetBaseException());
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
            claim.Check();
            File.Move(hiddenPath, destination.Resolved, overwrite: true);
        });
        RemoveLeftovers();
    }

    public void Dispose()
    {
        if (isDisposed)
        {
            return;
        }

        isDisposed = true;
        using (claim)
        {
            Stream.Dispose();

            // After the claim is lost, a fixed name is the new owner's.
            if (!IsKept && (!hasFixedName || claim.IsHeld()))
            {
                ClaimFile.TryDelete(hiddenPath);
            }
        }
    }

    private void RemoveLeftovers()
    {
        claim.Sweep(destination.Folder);
        try
        {
            if (!hasFixedName && claim.IsHeld())
            {
                Journal.Discard(destination);
            }
        }
        catch (Exception cause) when (ClaimFile.IsFileFailure(cause))
        {
            // The result is in place all the same.
        }
    }

    /// <summary>Leaves a former owner that wakes with a handle on a file that nobody reads.</summary>
    private void ReplaceByCopy()
    {
        string copy = claim.NewPartial(destination.Folder);
        try
        {
            File.Copy(hiddenPath, copy);
            using (var copied = File.OpenHandle(copy, FileMode.Open, FileAccess.Write))
            {
                RandomAccess.FlushToDisk(copied);
            }

            claim.Check();
            File.Move(copy, hiddenPath, overwrite: true);
        }
        finally
        {
            ClaimFile.TryDelete(copy);
        }
    }
}
