using Helix.Gpu.IO.Containers.Hdf5.Writing;
using Helix.Gpu.IO.Results;

namespace Helix.Gpu.IO.Containers.Hdf5;

internal enum ElementType
{
    Int32,
    Float32,
    Float64,
    Complex64,
    Complex128,
}

/// <summary>A dataset that is written in parts.</summary>
internal sealed record LargeDataset(string Path, ElementType Type, params long[] Shape)
{
    public int ElementBytes => Type switch { ElementType.Int32 or ElementType.Float32 => 4, ElementType.Complex128 => 16, _ => 8 };

    public long RowBytes => Shape.Length == 1 ? ElementBytes : ElementBytes * Shape[1];

    public long Bytes => Shape[0] * RowBytes;
}

/// <summary>
/// An HDF5 file being written. Large datasets are contiguous and come first, so threads write their rows straight to their places.
/// All else follows them at the end, when the provenance and the counts are known.
/// </summary>
internal sealed class Hdf5Output
{
    public const int FormatVersion = 1;

    private const int SuperblockBytes = 48;

    private readonly PendingFile file;
    private readonly string format;
    private readonly LargeDataset[] large;

    // Where each large dataset starts, and then where the last ends.
    private readonly long[] addresses;

    public Hdf5Output(PendingFile file, string format, params LargeDataset[] large)
    {
        this.file = file;
        this.format = format;
        this.large = large;
        addresses = new long[large.Length + 1];
        addresses[0] = SuperblockBytes;
        for (int dataset = 0; dataset < large.Length; dataset++)
        {
            addresses[dataset + 1] = addresses[dataset] + large[dataset].Bytes;
        }

        file.Reserve(addresses[^1] - SuperblockBytes);
    }

    public void Write(int dataset, long firstRow, ReadOnlySpan<byte> rows) =>
        file.Write(addresses[dataset] + firstRow * large[dataset].RowBytes, rows);

    public void Read(int dataset, long offset, Span<byte> target) => file.Read(addresses[dataset] + offset, target);

    /// <summary>Writes the small datasets, each an array of numbers or strings, and the attributes. Some arrays are matrices, row by row.</summary>
    public void Complete(string provenance, IEnumerable<KeyValuePair<string, Array>> small, Dictionary<string, int>? matrixRows = null)
    {
        var tail = new Appender(file, addresses[^1]);
        var root = new GroupTree();
        Describe(root.Header, tail, provenance);
        for (int at = 0; at < large.Length; at++)
        {
            var dataset = large[at];
            var header = ObjectHeader.OfDataset(StoredType.Of(dataset.Type), dataset.Shape, addresses[at], dataset.Bytes);
            root.Link(dataset.Path, header.Write(tail));
        }

        foreach (var (path, values) in small)
        {
            int rows = 0;
            matrixRows?.TryGetValue(path, out rows);
            root.Link(path, WriteSmall(tail, values, rows));
        }

        long rootAddress = root.Write(tail);
        file.Write(0, Superblock(rootAddress, tail.End).Span);

        // A run that was stopped while it completed the same file may have left more.
        file.Write(stream => stream.SetLength(tail.End));
    }

    /// <summary>Returns the address of its header.</summary>
    private static long WriteSmall(Appender tail, Array values, int rows)
    {
        var type = StoredType.Of(values);
        long[] shape = rows > 0 ? [rows, values.Length / rows] : [values.Length];
        long address = values is string[] texts ? tail.Add(StringHeap.Write(tail, texts).Span) : tail.Add(values, type.Bytes);
        return ObjectHeader.OfDataset(type, shape, address, values.LongLength * type.Bytes).Write(tail);
    }

    private static Fields Superblock(long root, long end)
    {
        const int Version = 3, AddressBytes = 8, LengthBytes = 8;
        const long BaseAddress = 0, Extension = Appender.NoAddress;
        var block = new Fields().Byte(0x89).Bytes("HDF\r\n\x1a\n"u8).Byte(Version).Byte(AddressBytes).Byte(LengthBytes).Byte(0);
        return block.Long(BaseAddress).Long(Extension).Long(end).Long(root).Checksum();
    }

    private void Describe(ObjectHeader root, Appender tail, string provenance)
    {
        var references = StringHeap.Write(tail, format, provenance).Span;
        root.AnnounceAttributes();
        root.AddAttribute("format", StoredType.Text(), references[..StringHeap.ReferenceBytes]);
        root.AddAttribute("format_version", StoredType.Of(ElementType.Int32), new Fields().Int(FormatVersion).Span);
        root.AddAttribute("provenance", StoredType.Text(), references[StringHeap.ReferenceBytes..]);
    }
}
