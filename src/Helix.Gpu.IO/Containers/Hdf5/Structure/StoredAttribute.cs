using static Helix.Gpu.IO.Containers.Hdf5.Structure.Damage;

namespace Helix.Gpu.IO.Containers.Hdf5.Structure;

/// <summary>An attribute, parsed only when it is asked for. Its value is null if it is empty or of another type.</summary>
internal sealed class StoredAttribute(int flags, Cursor typeMessage, Cursor spaceMessage, Cursor data)
{
    private Datatype Type => field ??= new(Open(typeMessage, 1, MessageType.Datatype));

    private Dataspace Space => field ??= new(Open(spaceMessage, 2, MessageType.Dataspace));

    public static Dictionary<string, StoredAttribute> AllOf(Hdf5Object owner)
    {
        var attributes = new Dictionary<string, StoredAttribute>();
        owner.Visit(MessageType.Attribute, message => Add(message, attributes));
        if (owner.Find(MessageType.AttributeInfo) is not { } info)
        {
            return attributes;
        }

        bool tracksOrder = (info.Skip(1).Byte() & 1) != 0;
        long heapAddress = info.Skip(tracksOrder ? 2 : 0).Address();
        if (heapAddress >= 0)
        {
            var heap = new FractalHeap(owner.Source, heapAddress);
            BTrees.VisitVersion2(owner.Source, info.Address(), record =>
            {
                var id = record.Take(8);
                bool isShared = (record.Byte() & Hdf5Object.SharedFlag) != 0;
                Add((isShared ? Hdf5Object.SharedHeap(owner.Source, MessageType.Attribute) : heap).Find(id), attributes);
            });
        }

        return attributes;
    }

    public string[]? Texts() => Type.IsText && Space.Length > 0 ? Type.Texts(data.At(0).Take(checked(Space.Length * Type.Size))) : null;

    /// <summary>The first number, alone in an array.</summary>
    public double[]? Number()
    {
        if (!Type.IsNumeric || Space.Length == 0)
        {
            return null;
        }

        byte[] stored = new byte[Type.Size];
        data.At(0).Bytes(stored.Length).CopyTo(stored);
        Type.Widen(stored);
        double[] value = new double[1];
        Type.Number.Convert(stored, value.AsSpan());
        return value;
    }

    public Hdf5Object? Referenced() =>
        Type.IsReference && Space.Length == 1 && data.At(0).Address() is > 0 and long address ? data.Source.ObjectAt(address) : null;

    private static void Add(Cursor message, Dictionary<string, StoredAttribute> attributes)
    {
        int version = message.Byte(), flags = message.Byte();
        Require(version is >= 1 and <= 3, "an attribute has an unknown version");
        int nameBytes = Padded(message.Short()), typeBytes = Padded(message.Short()), spaceBytes = Padded(message.Short());
        string name = Cursor.Decode(message.Skip(version == 3 ? 1 : 0).Bytes(nameBytes));
        int sharing = version == 1 ? 0 : flags;
        attributes[name] = new(sharing, message.Take(typeBytes), message.Take(spaceBytes), message.Take(message.Remaining));

        int Padded(int size) => version == 1 ? (size + 7) & ~7 : size;
    }

    private Cursor Open(Cursor message, int sharedFlag, MessageType type) =>
        (flags & sharedFlag) != 0 ? Hdf5Object.Shared(message.At(0), type) : message.At(0);
}
