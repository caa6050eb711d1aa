using System.Buffers.Binary;
using Helix.Gpu.IO.Containers.Arrays;

namespace Helix.Gpu.IO.Containers.Mat;

/// <summary>Where a tagged element's data lie, and where the next element begins.</summary>
internal readonly record struct MatElement(int Type, long Start, long Bytes, long Next)
{
    public const int Matrix = 14;
    public const int Compressed = 15;
    public const int Utf8 = 16;
    public const int Utf16 = 17;
    public const int Utf32 = 18;

    public long End => Start + Bytes;
}

/// <summary>Reads the tagged elements of a version 6 or 7 file, or of one inflated variable.</summary>
internal sealed record MatElements(string Path, ByteReader Read, bool IsBigEndian)
{
    public const int TagBytes = 8;

    public static HelixInputException Damaged(string place, string fault) =>
        new($"{place} is damaged: {fault}. Copy or save the file again.");

    /// <summary>The element at an offset, which must lie before the end of what holds it.</summary>
    public MatElement At(long offset, long end)
    {
        if (offset + TagBytes > end)
        {
            throw Damaged(Path, "a variable lacks some of its parts");
        }

        Span<uint> tag = stackalloc uint[2];
        Read(offset, MemoryMarshal.AsBytes(tag));
        if (IsBigEndian)
        {
            BinaryPrimitives.ReverseEndianness(tag, tag);
        }

        // Up to four bytes of data may share the tag, with their size in the upper half of the type.
        uint smallBytes = tag[0] >> 16;
        int type = (int)(tag[0] & 0xFFFF);
        var element = smallBytes > 0
            ? new MatElement(type, offset + 4, smallBytes, offset + TagBytes)
            : new MatElement(type, offset + TagBytes, tag[1], offset + TagBytes + ((tag[1] + 7L) & ~7L));
        return smallBytes <= 4 && element.End <= end ? element : throw Damaged(Path, "an element is larger than what holds it");
    }

    public byte[] Bytes(MatElement element, int most)
    {
        byte[] bytes = element.Bytes <= most
            ? new byte[element.Bytes]
            : throw Damaged(Path, $"a name or label has {element.Bytes:N0} bytes");
        Read(element.Start, bytes);
        return bytes;
    }

    public NumberArray Numbers(MatElement element, string place)
    {
        var (kind, size) = element.Type switch
        {
            1 => (NumberKind.Signed, 1),
            2 => (NumberKind.Unsigned, 1),
            3 => (NumberKind.Signed, 2),
            4 or MatElement.Utf16 => (NumberKind.Unsigned, 2),
            5 => (NumberKind.Signed, 4),
            6 => (NumberKind.Unsigned, 4),
            7 => (NumberKind.Float, 4),
            9 => (NumberKind.Float, 8),
            12 => (NumberKind.Signed, 8),
            13 => (NumberKind.Unsigned, 8),
            _ => throw Damaged(place, $"its numbers have the unknown type {element.Type}"),
        };
        return new(
            place, new(kind, size, IsBigEndian), element.Bytes / size, () => (offset, target) => Read(element.Start + offset, target));
    }

    /// <summary>The few 32-bit integers of a header's element.</summary>
    public int[] Integers(MatElement element)
    {
        const int MostBytes = 256;
        int[] values = MemoryMarshal.Cast<byte, int>(Bytes(element, MostBytes)).ToArray();
        if (IsBigEndian)
        {
            BinaryPrimitives.ReverseEndianness(values, values);
        }

        return element.Type is 5 or 6 && values.Length > 0 ? values : throw Damaged(Path, "a variable's header is not integers");
    }
}
