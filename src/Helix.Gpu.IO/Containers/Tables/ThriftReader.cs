namespace Helix.Gpu.IO.Containers.Tables;

/// <summary>Reads Thrift's compact structures as numbers, lists and fields. Every count is bounded by the bytes that are left.</summary>
internal sealed class ThriftReader(Stream stream, long end)
{
    private const int MostDepth = 32;

    private enum Kind
    {
        Stop, True, False, Byte, Short, Int, Long, Double, Binary, List, Set, Map, Struct,
    }

    public Fields ReadStruct(int depth = 0)
    {
        var fields = new Fields();
        long id = 0;
        for (int header = ReadByte(); header != (int)Kind.Stop; header = ReadByte())
        {
            var kind = (Kind)(header & 15);
            id = header >> 4 == 0 ? ReadSigned() : id + (header >> 4);

            // A field's header holds a boolean's value.
            fields[id] = kind is Kind.True or Kind.False ? null : Read(kind, depth + 1);
        }

        return fields;
    }

    private object? Read(Kind kind, int depth) => kind switch
    {
        _ when depth > MostDepth => throw new InvalidDataException("its structures nest too deeply"),
        Kind.True or Kind.False or Kind.Byte => Skip(1),
        Kind.Short or Kind.Int or Kind.Long => ReadSigned(),
        Kind.Double => Skip(sizeof(double)),
        Kind.Binary => Skip(ReadUnsigned()),
        Kind.List or Kind.Set => ReadList(depth),
        Kind.Struct => ReadStruct(depth),
        _ => throw new InvalidDataException("a field is of a type that Parquet does not use"),
    };

    private List<object?> ReadList(int depth)
    {
        int header = ReadByte();
        ulong count = header >> 4 == 15 ? ReadUnsigned() : (ulong)header >> 4;
        RequireLeft(count);
        var items = new List<object?>();
        while ((ulong)items.Count < count)
        {
            items.Add(Read((Kind)(header & 15), depth + 1));
        }

        return items;
    }

    private object? Skip(ulong bytes)
    {
        RequireLeft(bytes);
        stream.Position += (long)bytes;
        return null;
    }

    private long ReadSigned()
    {
        ulong zigzag = ReadUnsigned();
        return (long)(zigzag >> 1) ^ -(long)(zigzag & 1);
    }

    private ulong ReadUnsigned()
    {
        ulong value = 0;
        for (int shift = 0; shift < 64; shift += 7)
        {
            int next = ReadByte();
            value |= (ulong)(next & 127) << shift;
            if (next < 128)
            {
                return value;
            }
        }

        throw new InvalidDataException("a number has no end");
    }

    private int ReadByte()
    {
        RequireLeft(1);
        return stream.ReadByte();
    }

    private void RequireLeft(ulong bytes)
    {
        if (bytes > (ulong)Math.Max(end - stream.Position, 0))
        {
            throw new InvalidDataException("it declares more than it holds");
        }
    }

    /// <summary>A structure's fields by their ids.</summary>
    internal sealed class Fields : Dictionary<long, object?>
    {
        public long? Number(int id) => this.GetValueOrDefault(id) as long?;

        public Fields? Struct(int id) => this.GetValueOrDefault(id) as Fields;

        public IEnumerable<Fields> Structs(int id) => (this.GetValueOrDefault(id) as List<object?> ?? []).OfType<Fields>();
    }
}
