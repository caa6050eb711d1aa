using Helix.Gpu.IO.Containers.Arrays;
using Helix.Gpu.Messages;
using PureHDF.VOL.Native;

namespace Helix.Gpu.IO.Containers.Hdf5;

/// <summary>
/// A chunked dataset of one or two dimensions, as row-major bytes. Each reader keeps the band it decoded last:
/// one chunk of a vector, or one row of chunks of a matrix.
/// </summary>
internal sealed class ChunkedData
{
    private readonly Hdf5File file;
    private readonly string place;
    private readonly Func<long, StoredChunk> index;
    private readonly Hdf5Filter[] filters;
    private readonly byte[]? fill;
    private readonly int chunkRows;
    private readonly int chunkRowBytes;
    private readonly int rowBytes;

    public ChunkedData(Hdf5File file, NativeDataset dataset, Hdf5Dataset described)
    {
        this.file = file;
        place = described.Place;
        ulong[] chunk = dataset.Layout.Chunks;
        bool isVector = chunk.Length == 1 || (described.Shape[0] == 1 && chunk[0] == 1);
        double rows = isVector ? chunk[^1] : chunk[0];
        double columns = isVector ? 1 : described.Shape[1];
        double chunkColumns = isVector ? 1 : chunk[1];
        double bytes = rows * Math.Max(columns, chunkColumns) * dataset.Type.Size;
        if (bytes is < 1 or > int.MaxValue / 2)
        {
            throw new HelixInputException(
                $"{place} is stored in blocks of {ByteSize.Format(bytes)}; Helix reads up to 1 GiB. Give it smaller chunks with h5repack -l.");
        }

        chunkRows = (int)rows;
        chunkRowBytes = (int)chunkColumns * dataset.Type.Size;
        rowBytes = (int)columns * dataset.Type.Size;
        BandElements = (long)(rows * columns);
        filters = PureHdfInternals.Filters(dataset);
        ChunkDecoder.CheckSupported(filters, place);
        index = PureHdfInternals.ChunkIndex(dataset);
        fill = PureHdfInternals.FillValue(dataset);
    }

    public long BandElements { get; }

    public ByteReader OpenReader()
    {
        var decoder = new ChunkDecoder(filters, chunkRows * chunkRowBytes);
        int bandBytes = chunkRows * rowBytes;
        byte[]? assembled = null;
        Memory<byte> band = default;
        long current = -1;
        return (offset, target) =>
        {
            while (!target.IsEmpty)
            {
                var (number, within) = Math.DivRem(offset, bandBytes);
                if (number != current)
                {
                    current = -1;
                    band = rowBytes == chunkRowBytes ? Decode(decoder, number) : Assemble(decoder, number, assembled ??= new byte[bandBytes]);
                    current = number;
                }

                int count = (int)Math.Min(target.Length, bandBytes - within);
                band.Span.Slice((int)within, count).CopyTo(target);
                offset += count;
                target = target[count..];
            }
        };
    }

    private byte[] Assemble(ChunkDecoder decoder, long band, byte[] target)
    {
        int across = (rowBytes + chunkRowBytes - 1) / chunkRowBytes;
        for (int column = 0; column < across; column++)
        {
            var chunk = Decode(decoder, band * across + column).Span;
            int left = column * chunkRowBytes, count = Math.Min(chunkRowBytes, rowBytes - left);
            for (int row = 0; row < chunkRows; row++)
            {
                chunk.Slice(row * chunkRowBytes, count).CopyTo(target.AsSpan(row * rowBytes + left));
            }
        }

        return target;
    }

    private Memory<byte> Decode(ChunkDecoder decoder, long number)
    {
        var chunk = (StoredChunk)file.Guard<object>(place, () => index(number));
        if (chunk.Address < 0)
        {
            // HDF5 would hand out zeros. Unless the writer chose a fill value, that is a write that never finished.
            return fill is { Length: > 0 }
                ? decoder.Filled(fill)
                : throw new HelixInputException($"{place} is incomplete: its chunk {number} was never written. Write the file again.");
        }

        try
        {
            return decoder.Decode(file.Input, chunk);
        }
        catch (Exception cause) when (cause is not HelixException)
        {
            throw new HelixInputException($"{place} is damaged: its chunk {number} cannot be decoded ({cause.Message}). Copy the file again.", cause);
        }
    }
}
