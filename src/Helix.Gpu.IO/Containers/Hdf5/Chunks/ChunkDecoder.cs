using System.Buffers.Binary;
using System.IO.Compression;
using Helix.Gpu.IO.Containers.Hdf5.Structure;
using static Helix.Gpu.IO.Containers.Hdf5.Structure.Damage;
using static Helix.Gpu.Kernels.Jit.Compile;

namespace Helix.Gpu.IO.Containers.Hdf5.Chunks;

/// <summary>Undoes a dataset's filters between two buffers that it keeps. Each result is valid until the next call.</summary>
internal sealed class ChunkDecoder(Hdf5Filter[] filters, int chunkBytes)
{
    // A filter's output can exceed the chunk by a header or a checksum.
    private const int Slack = 1024;

    private byte[] current = [];
    private byte[] spare = [];

    public static void Fill(byte[] value, Span<byte> target)
    {
        for (; !target.IsEmpty; target = target[value.Length..])
        {
            value.CopyTo(target);
        }
    }

    public byte[] Filled(byte[] value)
    {
        Reserve(ref current, chunkBytes);
        Fill(value, current.AsSpan(0, chunkBytes));
        return current;
    }

    /// <summary>The chunk is at the start of the result.</summary>
    public byte[] Decode(Hdf5Source source, StoredChunk chunk)
    {
        double largest = chunk.Size;
        foreach (var filter in filters)
        {
            largest *= filter.LargestGrowth;
        }

        Require(source.Holds(chunk.Address, chunk.Size), "it lies outside the file");
        Require(chunk.Size <= 2L * chunkBytes + Slack && largest >= chunkBytes, "its size is impossible");
        int length = checked((int)chunk.Size);
        Reserve(ref current, length);
        source.ReadBytes(chunk.Address, current.AsSpan(0, length));
        for (int stage = filters.Length - 1; stage >= 0; stage--)
        {
            if ((chunk.SkippedFilters >> stage & 1) != 0)
            {
                continue;
            }

            if (filters[stage].Id == Hdf5Filter.Fletcher32)
            {
                length = Verify(current.AsSpan(0, length));
                continue;
            }

            Reserve(ref spare, length);
            length = Undo(filters[stage], length);
            (current, spare) = (spare, current);
        }

        return length == chunkBytes ? current : throw new InvalidDataException($"it has {length} bytes, not {chunkBytes}");
    }

    /// <summary>Returns the length without the checksum. HDF5 before 1.6.3 swapped the bytes of each half.</summary>
    private static int Verify(ReadOnlySpan<byte> stored)
    {
        uint recorded = BinaryPrimitives.ReadUInt32LittleEndian(stored[^4..]);
        uint found = Checksums.Fletcher32(stored[..^4]);
        uint swapped = BitOperations.RotateLeft(BinaryPrimitives.ReverseEndianness(found), 16);
        Require(recorded == found || recorded == swapped, "its checksum is wrong");
        return stored.Length - 4;
    }

    [MethodImpl(Hot)]
    private static void Unshuffle(ReadOnlySpan<byte> source, Span<byte> target, int size)
    {
        int count = source.Length / size;
        for (int plane = 0; plane < size && count > 0; plane++)
        {
            var bytes = source.Slice(plane * count, count);
            for (int element = 0, at = plane; element < bytes.Length; element++, at += size)
            {
                target[at] = bytes[element];
            }
        }

        source[(count * size)..].CopyTo(target[(count * size)..]);
    }

    private void Reserve(ref byte[] buffer, int length)
    {
        // Data that do not compress grow a little, and may be compressed again.
        int size = Math.Max(length, chunkBytes + chunkBytes / 256 + Slack);
        if (buffer.Length < size)
        {
            buffer = GC.AllocateUninitializedArray<byte>(size);
        }
    }

    /// <summary>From the current buffer to the spare one; returns the new length.</summary>
    private int Undo(Hdf5Filter filter, int length)
    {
        var stored = current.AsSpan(0, length);
        switch (filter.Id)
        {
            case Hdf5Filter.Deflate:
                return Inflate(length);
            case Hdf5Filter.Lzf:
                return Lzf.Decompress(stored, spare);
            case Hdf5Filter.Zstandard:
                return Zstandard.Decompress(stored, spare);
            case Hdf5Filter.ScaleOffset:
                return ScaleOffset.Decompress(filter.Parameters, stored, spare);
            default:
                Require(filter.Parameters is [> 0 and <= int.MaxValue, ..], "its shuffle has no size");
                Unshuffle(stored, spare, (int)filter.Parameters[0]);
                return length;
        }
    }

    /// <summary>Reads on to the end of the stream, where zlib checks its checksum.</summary>
    private int Inflate(int length)
    {
        var stored = new StoredStream(current, length);
        using var inflater = new ZLibStream(stored, CompressionMode.Decompress);
        int inflated = inflater.ReadAtLeast(spare, spare.Length, throwOnEndOfStream: false);
        Require(inflated < spare.Length && !stored.HasRunOut, "it does not end in its checksum");
        return inflated;
    }

    /// <summary>zlib says nothing if its input stops short of the checksum, but it does ask for more.</summary>
    private sealed class StoredStream(byte[] bytes, int length) : MemoryStream(bytes, 0, length)
    {
        public bool HasRunOut { get; private set; }

        public override int Read(byte[] buffer, int offset, int count)
        {
            HasRunOut |= Position == Length;
            return base.Read(buffer, offset, count);
        }
    }
}
