using System.Text;
using Helix.Gpu.IO.Containers.Hdf5.Structure;

namespace Helix.Gpu.IO.Containers.Hdf5.Writing;

/// <summary>The header of a group or a dataset, in version 2. It holds its links and attributes itself.</summary>
internal sealed class ObjectHeader
{
    private const int Utf8 = 1;

    private readonly Fields messages = new();

    private ObjectHeader()
    {
    }

    public static ObjectHeader OfGroup()
    {
        var header = new ObjectHeader();
        header.Add(MessageType.LinkInfo, NoDenseStorage());
        header.Add(MessageType.GroupInfo, new Fields().Zeros(2));
        return header;
    }

    public static ObjectHeader OfDataset(StoredType type, long[] shape, long address, long bytes)
    {
        const int Contiguous = 1, AllocatedEarlyAndNeverFilled = 0x15;
        var header = new ObjectHeader();
        header.Add(MessageType.Datatype, type.Message);
        header.Add(MessageType.Dataspace, Space(shape));
        header.Add(MessageType.Layout, new Fields().Byte(4).Byte(Contiguous).Long(bytes == 0 ? Appender.NoAddress : address).Long(bytes));
        header.Add(MessageType.FillValue, new Fields().Byte(3).Byte(AllocatedEarlyAndNeverFilled));
        return header;
    }

    /// <summary>Once, before the attributes: the HDF5 library counts none without it.</summary>
    public void AnnounceAttributes() => Add(MessageType.AttributeInfo, NoDenseStorage());

    public void AddAttribute(string name, StoredType type, ReadOnlySpan<byte> value)
    {
        byte[] terminated = Encoding.UTF8.GetBytes(name + '\0');
        var scalar = Space([]);
        var message = new Fields().Byte(3).Byte(0).Short(terminated.Length).Short(type.Message.Length).Short(scalar.Length).Byte(Utf8);
        message.Bytes(terminated).Bytes(type.Message.Span).Bytes(scalar.Span).Bytes(value);
        Add(MessageType.Attribute, message);
    }

    public void AddLink(string name, long address)
    {
        const int HasEncodingAndFourByteLength = 0x12;
        byte[] encoded = Encoding.UTF8.GetBytes(name);
        var message = new Fields().Byte(1).Byte(HasEncodingAndFourByteLength).Byte(Utf8).Int(encoded.Length);
        Add(MessageType.Link, message.Bytes(encoded).Long(address));
    }

    /// <summary>Returns its address.</summary>
    public long Write(Appender file)
    {
        const int HasEightByteLength = 3;
        var header = new Fields().Bytes("OHDR"u8).Byte(2).Byte(HasEightByteLength).Long(messages.Length);
        return file.Add(header.Bytes(messages.Span).Checksum().Span);
    }

    private static Fields NoDenseStorage() => new Fields().Zeros(2).Long(Appender.NoAddress).Long(Appender.NoAddress);

    private static Fields Space(long[] shape)
    {
        const int Scalar = 0, Simple = 1;
        var message = new Fields().Byte(2).Byte(shape.Length).Byte(0).Byte(shape.Length == 0 ? Scalar : Simple);
        foreach (long extent in shape)
        {
            message.Long(extent);
        }

        return message;
    }

    private void Add(MessageType type, Fields message) => messages.Byte((int)type).Short(message.Length).Byte(0).Bytes(message.Span);
}
