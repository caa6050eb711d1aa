namespace Helix.Gpu.IO.Containers.Hdf5.Structure;

internal enum MessageType
{
    Dataspace = 1,
    LinkInfo = 2,
    Datatype = 3,
    OldFillValue = 4,
    FillValue = 5,
    Link = 6,
    ExternalFiles = 7,
    Layout = 8,
    GroupInfo = 10,
    Filters = 11,
    Attribute = 12,
    SharedTable = 15,
    Continuation = 16,
    SymbolTable = 17,
    AttributeInfo = 21,
}

/// <summary>A group, a dataset or a named type: the messages of its header.</summary>
internal sealed class Hdf5Object
{
    public const int SharedFlag = 2;

    private readonly List<Message> messages = [];

    public Hdf5Object(Hdf5Source source, long address)
    {
        Source = source;
        Address = address;
        var walk = new Walk(source);
        var start = source.Read(address, 6);
        bool isVersion1 = start.At(0).Byte() == 1;
        int flags = isVersion1 ? 0 : start.Expect("OHDR"u8).Skip(1).Byte();
        Parse(isVersion1 ? FirstOldBlock(walk) : FirstBlock(walk, flags), isVersion1, flags);
        for (int index = 0; index < messages.Count; index++)
        {
            if (messages[index] is { Type: MessageType.Continuation, Body: var pointer })
            {
                var block = walk.Read(pointer.Address(), pointer.Length());
                Parse(isVersion1 ? block : block.Expect("OCHK"u8).Verified(), isVersion1, flags);
            }
        }
    }

    public Hdf5Source Source { get; }

    public long Address { get; }

    public bool IsDataset => First(MessageType.Layout) is not null;

    public bool IsGroup => First(MessageType.SymbolTable) is not null || First(MessageType.LinkInfo) is not null;

    public Dictionary<string, Hdf5Link> Links => field ??= Hdf5Link.AllOf(this);

    public Dictionary<string, StoredAttribute> Attributes => field ??= StoredAttribute.AllOf(this);

    /// <summary>The first message of a type, wherever it is kept.</summary>
    public Cursor? Find(MessageType type) => First(type) is { } message ? Open(message) : null;

    public Cursor Get(MessageType type) => Find(type) ?? throw new InvalidDataException($"its {type} message is missing");

    public void Visit(MessageType type, Action<Cursor> visit)
    {
        foreach (var message in messages)
        {
            if (message.Type == type)
            {
                visit(Open(message));
            }
        }
    }

    /// <summary>Follows a shared message to a named type's header, or to the file's heap of shared messages.</summary>
    public static Cursor Shared(Cursor pointer, MessageType type)
    {
        var source = pointer.Source;
        int version = pointer.Byte(), kind = pointer.Byte();
        if (version == 3 && kind == 1)
        {
            return SharedHeap(source, type).Find(pointer.Take(8));
        }

        return source.ObjectAt(pointer.Skip(version == 1 ? 6 + source.LengthSize : 0).Address()).Own(type);
    }

    public static FractalHeap SharedHeap(Hdf5Source source, MessageType type)
    {
        var pointer = source.ObjectAt(source.ExtensionAddress).Own(MessageType.SharedTable).Skip(1);
        int entryBytes = 14 + 2 * source.AddressSize;
        var table = source.Read(pointer.Address(), 8 + pointer.Byte() * entryBytes).Expect("SMTB"u8).Verified();
        int bit = (int)(type == MessageType.OldFillValue ? MessageType.FillValue : type);
        while (true)
        {
            var entry = table.Take(entryBytes);
            if ((entry.At(2).Short() >> bit & 1) != 0)
            {
                return new(source, entry.At(14 + source.AddressSize).Address());
            }
        }
    }

    private static Cursor Open(Message message) => message.IsShared ? Shared(message.Body.At(0), message.Type) : message.Body.At(0);

    private Cursor Own(MessageType type) =>
        First(type) is { IsShared: false } message ? message.Body.At(0) : throw new InvalidDataException("a shared message is missing");

    private Message? First(MessageType type)
    {
        foreach (var message in messages)
        {
            if (message.Type == type)
            {
                return message;
            }
        }

        return null;
    }

    private Cursor FirstOldBlock(Walk walk) => walk.Read(Address + 16, walk.Read(Address, 16).Skip(8).Number(4));

    private Cursor FirstBlock(Walk walk, int flags)
    {
        int timeBytes = (flags & 32) != 0 ? 16 : 0, limitBytes = (flags & 16) != 0 ? 4 : 0;
        int sizeAt = 6 + timeBytes + limitBytes, sizeBytes = 1 << (flags & 3);
        long size = Source.Read(Address + sizeAt, sizeBytes).Number(sizeBytes);
        return walk.Read(Address, sizeAt + sizeBytes + size + 4).Verified().Skip(sizeAt + sizeBytes);
    }

    private void Parse(Cursor block, bool isVersion1, int headerFlags)
    {
        int headerBytes = isVersion1 ? 8 : (headerFlags & 4) != 0 ? 6 : 4;
        while (block.Remaining >= headerBytes)
        {
            var header = block.Take(headerBytes);
            int type = isVersion1 ? header.Short() : header.Byte();
            var body = block.Take(header.Short());
            if (type != 0)
            {
                messages.Add(new((MessageType)type, (header.Byte() & SharedFlag) != 0, body));
            }
        }
    }

    private sealed record Message(MessageType Type, bool IsShared, Cursor Body);
}
