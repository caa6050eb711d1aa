using System.IO.Compression;
using Helix.Gpu.IO.Containers.Files;
using PureHDF.Filters;
using static Helix.Gpu.Kernels.Jit.Compile;

namespace Helix.Gpu.IO.Containers.Hdf5;

/// <summary>
/// Undoes a dataset's filters between two buffers that it keeps. PureHDF's own pipeline allocates for each chunk,
/// and takes the wrong bit of a chunk's mask of skipped filters.
/// </summary>
internal sealed class ChunkDecoder(Hdf5Filter[] filters, int chunkBytes)
{
    private const int Deflate = 1, Shuffle = 2, Fletcher32 = 3, ScaleOffset = 6, LzfId = 32000;

    // A filter's output can exceed the chunk by a header or a checksum.
    private const int Slack = 1024;

    private byte[] current = [];
    private byte[] spare = [];

    public static void CheckSupported(Hdf5Filter[] filters, string place)
    {
        foreach (var filter in filters)
        {
            if (filter.Id is not (Deflate or Shuffle or Fletcher32 or ScaleOffset or LzfId))
            {
                string name = filter.Id switch { 4 => "szip", 5 => "n-bit", 32001 => "blosc", 32015 => "zstd", _ => filter.Name };
                throw new HelixInputException(
                    $"{place} is compressed with filter {filter.Id} ({name}), which Helix cannot read. Convert it with: h5repack -f GZIP=4 IN OUT");
            }
        }
    }

    public Memory<byte> Filled(byte[] value)
    {
        Reserve(ref current, chunkBytes);
        for (int at = 0; at + value.Length <= chunkBytes; at += value.Length)
        {
            value.CopyTo(current, at);
        }

        return current.AsMemory(0, chunkBytes);
    }

    /// <summary>The result is valid until the next call.</summary>
    public Memory<byte> Decode(InputFile file, StoredChunk chunk)
    {
        int length = filters.Length == 0 ? chunkBytes
            : chunk.Size <= Math.Min(file.Length, 2L * chunkBytes + Slack) ? (int)chunk.Size
            : throw new InvalidDataException($"it claims {chunk.Size} bytes");
        Reserve(ref current, length);
        file.Read(chunk.Address, current.AsSpan(0, length));
        for (int stage = filters.Length - 1; stage >= 0; stage--)
        {
            if ((chunk.SkippedFilters >> stage & 1) == 0)
            {
                Reserve(ref spare, length);
                length = Undo(filters[stage], length);
                (current, spare) = (spare, current);
            }
        }

        return length == chunkBytes ? current.AsMemory(0, length) : throw new InvalidDataException($"it has {length} bytes, not {chunkBytes}");
    }

    [MethodImpl(Hot)]
    private static void Unshuffle(ReadOnlySpan<byte> source, Span<byte> target, int size)
    {
        int count = source.Length / size;
        for (int plane = 0; plane < size; plane++)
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
        if (buffer.Length < Math.Max(length, chunkBytes + Slack))
        {
            buffer = GC.AllocateUninitializedArray<byte>(Math.Max(length, chunkBytes + Slack));
        }
    }

    /// <summary>From the current buffer to the spare one; returns the new length.</summary>
    private int Undo(Hdf5Filter filter, int length)
    {
        switch (filter.Id)
        {
            case Deflate:
                using (var inflater = new ZLibStream(new MemoryStream(current, 0, length), CompressionMode.Decompress))
                {
                    return inflater.ReadAtLeast(spare, spare.Length, throwOnEndOfStream: false);
                }

            case LzfId:
                return Lzf.Decompress(current.AsSpan(0, length), spare);
            case Shuffle:
                Unshuffle(current.AsSpan(0, length), spare, (int)filter.Parameters[0]);
                return length;
            default:
                IH5Filter builtIn = filter.Id == Fletcher32 ? new Fletcher32Filter() : new ScaleOffsetFilter();
                var result = builtIn.Filter(new(H5FilterFlags.Decompress, filter.Parameters, chunkBytes, current.AsMemory(0, length)));
                result.CopyTo(spare);
                return result.Length;
        }
    }
}
