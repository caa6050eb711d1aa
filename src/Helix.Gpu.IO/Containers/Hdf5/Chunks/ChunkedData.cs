using Helix.Gpu.IO.Containers.Arrays;
using Helix.Gpu.IO.Containers.Hdf5.Structure;
using Helix.Gpu.Messages;
using static Helix.Gpu.IO.Containers.Hdf5.Structure.Damage;

namespace Helix.Gpu.IO.Containers.Hdf5.Chunks;

/// <summary>
/// A chunked dataset as row-major bytes. Each reader keeps the band it decoded last: one chunk of a vector, or one row of chunks.
/// </summary>
internal sealed class ChunkedData
{
    /// <summary>A chunk beyond this size may not be much larger than its dataset, which is what the memory budget counts.</summary>
    private const int MostBytesOfSpareChunk = 1 << 25;

    private readonly Hdf5Source source;
    private readonly string place;
    private readonly ChunkIndex index;
    private readonly Hdf5Filter[] filters;
    private readonly byte[]? fill;
    private readonly long[] shape;
    private readonly long[] chunk;
    private readonly int chunkBytes;
    private readonly int bandBytes;
    private readonly bool fitsInFile;

    /// <summary>The axis along which bands follow each other: the first that is longer than one.</summary>
    private readonly int bandAxis;

    private readonly long chunksInBand = 1;
    private readonly bool chunksAreBands = true;

    public ChunkedData(Hdf5Object dataset, Dataspace space, DataLayout layout, int elementBytes, byte[]? fill, string place)
    {
        this.place = place;
        this.fill = fill;
        source = dataset.Source;
        shape = space.Shape;
        chunk = layout.Chunk;
        Require(shape.Length > 0 && chunk.Length == shape.Length + 1 && chunk[^1] == elementBytes, "its chunks do not fit its shape");
        double bytesOfChunk = 1;
        foreach (long length in chunk)
        {
            Require(length > 0, "its chunks are empty");
            bytesOfChunk *= length;
        }

        while (bandAxis < shape.Length - 1 && shape[bandAxis] == 1)
        {
            bandAxis++;
        }

        BandElements = Math.Min(chunk[bandAxis], shape[bandAxis]);
        for (int axis = bandAxis + 1; axis < shape.Length; axis++)
        {
            BandElements *= shape[axis];
            chunksInBand *= ChunksAlong(axis);
            chunksAreBands &= chunk[axis] == shape[axis];
        }

        double bytes = Math.Max(bytesOfChunk, (double)BandElements * elementBytes);
        if (bytes > int.MaxValue / 2)
        {
            throw new HelixInputException(
                $"{place} is stored in blocks of {ByteSize.Format(bytes)}; Helix reads up to 1 GiB. "
                + "Give it smaller chunks with h5repack -l.");
        }

        double allBytes = (double)space.Length * elementBytes;
        if (bytesOfChunk > Math.Max(MostBytesOfSpareChunk, 2 * allBytes))
        {
            throw new HelixInputException(
                $"{place} has {ByteSize.Format(allBytes)} in chunks of {ByteSize.Format(bytesOfChunk)}. "
                + "If the file is not damaged, give it smaller chunks with h5repack -l.");
        }

        chunkBytes = (int)bytesOfChunk;
        bandBytes = (int)BandElements * elementBytes;
        filters = Hdf5Filter.Pipeline(dataset.Find(MessageType.Filters), place);
        index = new(source, space, layout, chunkBytes);
        double mostBytes = source.Length;
        foreach (var filter in filters)
        {
            mostBytes *= filter.LargestGrowth;
        }

        fitsInFile = allBytes <= mostBytes || (fill is not null && allBytes <= source.MostFilledBytes);
    }

    public long BandElements { get; }

    public ByteReader OpenReader()
    {
        if (!fitsInFile)
        {
            throw new HelixInputException(
                $"{place} is larger than its file could hold: it is damaged, or was never written in full. Copy or write it again.");
        }

        var decoder = new ChunkDecoder(filters, chunkBytes);
        long[] origin = new long[shape.Length];
        byte[]? band = null;
        long current = -1;
        return (offset, target) =>
        {
            while (!target.IsEmpty)
            {
                long number = offset / bandBytes;
                int within = (int)(offset % bandBytes);
                if (number != current)
                {
                    current = -1;
                    band = chunksAreBands ? Decode(decoder, number) : Assemble(decoder, number, origin, band);
                    current = number;
                }

                int count = Math.Min(target.Length, bandBytes - within);
                band.AsSpan(within, count).CopyTo(target);
                offset += count;
                target = target[count..];
            }
        };
    }

    private long ChunksAlong(int axis) => (shape[axis] - 1) / chunk[axis] + 1;

    private byte[] Assemble(ChunkDecoder decoder, long band, long[] origin, byte[]? target)
    {
        for (long number = 0; number < chunksInBand; number++)
        {
            long rest = number;
            for (int axis = shape.Length - 1; axis > bandAxis; axis--)
            {
                origin[axis] = rest % ChunksAlong(axis) * chunk[axis];
                rest /= ChunksAlong(axis);
            }

            byte[] decoded = Decode(decoder, band * chunksInBand + number);
            Copy(decoded, 0, target ??= new byte[bandBytes], 0, origin, bandAxis);
        }

        return target!;
    }

    /// <summary>Copies the part of a chunk that lies within the dataset. Offsets count in the axes before this one.</summary>
    private void Copy(byte[] decoded, long from, byte[] band, long to, long[] origin, int axis)
    {
        long count = Math.Min(chunk[axis], shape[axis] - origin[axis]);
        from *= chunk[axis];
        to = to * shape[axis] + origin[axis];
        if (axis == shape.Length - 1)
        {
            long size = chunk[^1];
            Buffer.BlockCopy(decoded, (int)(from * size), band, (int)(to * size), (int)(count * size));
            return;
        }

        for (long step = 0; step < count; step++)
        {
            Copy(decoded, from + step, band, to + step, origin, axis + 1);
        }
    }

    private byte[] Decode(ChunkDecoder decoder, long number)
    {
        if (index.Find(number) is not { } stored)
        {
            // HDF5 would hand out zeros. Unless the writer chose a fill value, that is a write that never finished.
            return fill is not null
                ? decoder.Filled(fill)
                : throw new HelixInputException($"{place} is incomplete: its chunk {number} was never written. Write the file again.");
        }

        try
        {
            return decoder.Decode(source, stored);
        }
        catch (Exception cause) when (cause is not HelixException)
        {
            throw new HelixInputException(
                $"{place} is damaged: its chunk {number} cannot be decoded ({cause.Message}). Copy the file again.", cause);
        }
    }
}
