using System.Text;
using System.Text.Unicode;
using static Helix.Gpu.IO.Containers.Hdf5.Structure.Damage;

namespace Helix.Gpu.IO.Containers.Hdf5.Structure;

/// <summary>Reads the little-endian fields of one structure in turn, and never past its end.</summary>
internal sealed class Cursor(Hdf5Source source, byte[] bytes, int start, int end)
{
    public Hdf5Source Source => source;

    public int Position { get; set; }

    public int Remaining => end - start - Position;

    /// <summary>The fewest bytes that hold every number up to this.</summary>
    public static int BytesFor(long largest) => BitOperations.Log2((ulong)largest) / 8 + 1;

    /// <summary>Text up to its first zero. What is not UTF-8 is taken as Latin-1, so that different names stay different.</summary>
    public static string Decode(ReadOnlySpan<byte> text)
    {
        int zero = text.IndexOf((byte)0);
        text = zero < 0 ? text : text[..zero];
        return Utf8.IsValid(text) ? Encoding.UTF8.GetString(text) : Encoding.Latin1.GetString(text);
    }

    /// <summary>A cursor of its own over the same bytes.</summary>
    public Cursor At(long position) => new Cursor(source, bytes, start, end).Skip(position);

    public Cursor Skip(long count)
    {
        Require(count >= 0 && count <= Remaining, "a structure ends too early");
        Position += (int)count;
        return this;
    }

    public Cursor Take(long count)
    {
        int first = start + Position;
        Skip(count);
        return new(source, bytes, first, start + Position);
    }

    public Span<byte> Bytes(long count)
    {
        int first = start + Position;
        Skip(count);
        return bytes.AsSpan(first, (int)count);
    }

    public int Byte() => Bytes(1)[0];

    public int Short() => (int)Number(2);

    public long Number(int size)
    {
        Require(size is > 0 and <= 8, "a number has an impossible size");
        var field = Bytes(size);
        long value = 0;
        for (int at = size - 1; at >= 0; at--)
        {
            value = value << 8 | field[at];
        }

        return value;
    }

    public long Length()
    {
        long length = Number(source.LengthSize);
        Require(length >= 0, "a length is out of range");
        return length;
    }

    /// <summary>A number, or −1 if all its bits are set.</summary>
    public long Optional(int size)
    {
        long value = Number(size);
        Require(value >= -1, "an address or a size is out of range");
        return size < 8 && value == (1L << 8 * size) - 1 ? -1 : value;
    }

    /// <summary>An address, counted from the superblock; −1 if there is none.</summary>
    public long Address() => Optional(source.AddressSize);

    /// <summary>Text that ends in a zero, and is padded to a multiple of some bytes.</summary>
    public string Name(int multiple = 1)
    {
        int length = bytes.AsSpan(start + Position, Remaining).IndexOf((byte)0);
        Require(length >= 0, "a name has no end");
        return Decode(Bytes((length + multiple) / multiple * multiple));
    }

    public Cursor Expect(ReadOnlySpan<byte> signature) =>
        Bytes(signature.Length).SequenceEqual(signature) ? this : throw new InvalidDataException($"a {Decode(signature)} block is missing");

    /// <summary>Checks that the last four bytes are the checksum of the others, and leaves them out.</summary>
    public Cursor Verified()
    {
        int length = end - start - 4;
        uint recorded = (uint)At(length).Number(4);
        Require(recorded == Checksums.Lookup3(bytes.AsSpan(start, length)), "a checksum is wrong");
        return new Cursor(source, bytes, start, end - 4).Skip(Position);
    }
}
