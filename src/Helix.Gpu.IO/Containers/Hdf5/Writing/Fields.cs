using System.Buffers.Binary;
using Helix.Gpu.IO.Containers.Hdf5.Structure;

namespace Helix.Gpu.IO.Containers.Hdf5.Writing;

/// <summary>The bytes of a structure, put together from little-endian fields.</summary>
internal sealed class Fields
{
    private byte[] bytes = new byte[64];

    public int Length { get; private set; }

    public ReadOnlySpan<byte> Span => new(bytes, 0, Length);

    public Fields Byte(int value) => Number(checked((byte)value), 1);

    public Fields Short(int value) => Number(checked((ushort)value), 2);

    public Fields Int(int value) => Number(value, 4);

    /// <summary>Also an address or a length.</summary>
    public Fields Long(long value) => Number(value, 8);

    public Fields Bytes(ReadOnlySpan<byte> values)
    {
        values.CopyTo(Extend(values.Length));
        return this;
    }

    public Fields Zeros(int count)
    {
        Extend(count);
        return this;
    }

    /// <summary>Ends the structure with the checksum of all before.</summary>
    public Fields Checksum() => Number(Checksums.Lookup3(Span), 4);

    private Fields Number(long value, int width)
    {
        Span<byte> all = stackalloc byte[sizeof(long)];
        BinaryPrimitives.WriteInt64LittleEndian(all, value);
        return Bytes(all[..width]);
    }

    private Span<byte> Extend(int count)
    {
        int start = Length;
        Length = checked(start + count);
        if (Length > bytes.Length)
        {
            Array.Resize(ref bytes, Math.Max(Length, 2 * bytes.Length));
        }

        return new(bytes, start, count);
    }
}
