using System.IO.Compression;
using System.IO.Hashing;
using Helix.Gpu.IO.Containers.Files;

namespace Helix.Gpu.IO.Containers.Npy;

/// <summary>A zip of NumPy arrays. Those that are wanted are unpacked once, so that threads can read them anywhere.</summary>
internal sealed class NpzFile : IDisposable
{
    private const string Extension = ".npy";

    private readonly InputFile file;
    private readonly ZipArchive archive;
    private readonly Spool unpacked;

    public NpzFile(string path, long memoryLimit)
    {
        file = new(path);
        unpacked = new(memoryLimit);
        try
        {
            archive = new(file.Stream, ZipArchiveMode.Read);
            var arrays = archive.Entries.Where(entry => entry.FullName.EndsWith(Extension, StringComparison.Ordinal));
            Names = [.. arrays.Select(entry => entry.FullName[..^Extension.Length])];
        }
        catch (Exception cause) when (IsDamage(cause))
        {
            file.Dispose();
            throw Damaged(cause);
        }
    }

    public string[] Names { get; }

    public long MemoryBytes => unpacked.MemoryBytes;

    /// <summary>True for a zip whose first member is an array.</summary>
    public static bool Begins(ReadOnlySpan<byte> head)
    {
        const int NameLengthAt = 26, NameAt = 30;
        if (head.Length < NameAt || !head.StartsWith("PK\x03\x04"u8))
        {
            return false;
        }

        int nameEnd = NameAt + BitConverter.ToUInt16(head[NameLengthAt..]);
        return nameEnd <= head.Length && head[..nameEnd].EndsWith(".npy"u8);
    }

    /// <summary>One of <see cref="Names"/>.</summary>
    public NpyArray Unpack(string name, CancellationToken cancellation)
    {
        long start = unpacked.Length;
        try
        {
            var entry = archive.GetEntry(name + Extension)!;
            using var stream = entry.Open();
            var checksum = new Crc32();
            byte[] buffer = new byte[1 << 16];
            while (stream.Read(buffer) is > 0 and int count)
            {
                cancellation.ThrowIfCancellationRequested();
                checksum.Append(buffer.AsSpan(0, count));
                unpacked.Append(buffer.AsSpan(0, count));
            }

            if (checksum.GetCurrentHashAsUInt32() != entry.Crc32)
            {
                throw new InvalidDataException($"{name} fails its checksum.");
            }
        }
        catch (Exception cause) when (IsDamage(cause))
        {
            throw Damaged(cause);
        }

        return new($"{file.Path}: {name}", unpacked.Length - start, (offset, target) => unpacked.Read(start + offset, target));
    }

    public void Dispose()
    {
        archive.Dispose();
        file.Dispose();
        unpacked.Dispose();
    }

    private static bool IsDamage(Exception cause) =>
        cause is InvalidDataException or IOException or ArgumentException or NotSupportedException;

    private HelixInputException Damaged(Exception cause) =>
        new($"{file.Path} cannot be unpacked ({cause.Message}). Copy or save it again.", cause);
}
