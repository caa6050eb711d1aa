using static Helix.Gpu.IO.Containers.Hdf5.Structure.Damage;

namespace Helix.Gpu.IO.Containers.Hdf5.Structure;

/// <summary>A name in a group. A hard link has an address, a soft one a path, and an external one a file too.</summary>
internal sealed record Hdf5Link(long Address, string? Path = null, string? File = null)
{
    private const int Hard = 0, Soft = 1, External = 64;

    /// <summary>Only the group's own header is trusted: the symbol table that its parent caches may be stale.</summary>
    public static Dictionary<string, Hdf5Link> AllOf(Hdf5Object group)
    {
        var links = new Dictionary<string, Hdf5Link>();
        if (group.Find(MessageType.LinkInfo) is { } info)
        {
            group.Visit(MessageType.Link, message => Add(message, links));
            bool tracksOrder = (info.Skip(1).Byte() & 1) != 0;
            long heapAddress = info.Skip(tracksOrder ? 8 : 0).Address();
            if (heapAddress >= 0)
            {
                var heap = new FractalHeap(group.Source, heapAddress);
                BTrees.VisitVersion2(group.Source, info.Address(), record => Add(heap.Find(record.Skip(4)), links));
            }
        }
        else if (group.Find(MessageType.SymbolTable) is { } table)
        {
            AddSymbols(table, links);
        }

        return links;
    }

    private static void Add(Cursor message, Dictionary<string, Hdf5Link> links)
    {
        Require(message.Byte() == 1, "a link has an unknown version");
        int flags = message.Byte();
        int kind = (flags & 8) != 0 ? message.Byte() : Hard;
        int orderBytes = (flags & 4) != 0 ? 8 : 0, encodingBytes = (flags & 16) != 0 ? 1 : 0;
        long nameBytes = message.Skip(orderBytes + encodingBytes).Number(1 << (flags & 3));
        string name = Cursor.Decode(message.Bytes(nameBytes));
        links[name] = kind switch
        {
            Hard => new(message.Address()),
            Soft => new(-1, Cursor.Decode(message.Bytes(message.Short()))),
            External => new(-1, File: message.Skip(3).Name(), Path: message.Name()),
            _ => new(-1, $"a target of the user-defined kind {kind}"),
        };
    }

    private static void AddSymbols(Cursor table, Dictionary<string, Hdf5Link> links)
    {
        var source = table.Source;
        var walk = new Walk(source);
        long tree = table.Address();
        var heap = walk.Read(table.Address(), 8 + 2 * source.LengthSize + source.AddressSize).Expect("HEAP"u8).Skip(4);
        long heapBytes = heap.Length();
        var names = walk.Read(heap.Skip(source.LengthSize).Address(), heapBytes);
        int symbolBytes = source.LengthSize + source.AddressSize + 24;
        BTrees.VisitVersion1(source, tree, type: 0, source.LengthSize, entry =>
        {
            long node = entry.Skip(source.LengthSize).Address();
            int count = walk.Read(node, 8).Expect("SNOD"u8).Skip(2).Short();
            var symbols = walk.Read(node + 8, count * symbolBytes);
            while (symbols.Remaining > 0)
            {
                var symbol = symbols.Take(symbolBytes);
                string name = names.At(symbol.Length()).Name();
                long address = symbol.Address();
                bool isSoft = symbol.Number(4) == 2;
                links[name] = isSoft ? new(-1, names.At(symbol.Skip(4).Number(4)).Name()) : new(address);
            }
        });
    }
}
