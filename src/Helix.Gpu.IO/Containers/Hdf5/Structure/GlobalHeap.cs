using System.Collections;
using static Helix.Gpu.IO.Containers.Hdf5.Structure.Damage;

namespace Helix.Gpu.IO.Containers.Hdf5.Structure;

/// <summary>The collections that hold a file's strings of variable length.</summary>
internal sealed class GlobalHeap(Hdf5Source source)
{
    private const int HeaderBytes = 16, MostBytesKept = 1 << 24;

    private readonly Hashtable collections = [];
    private long bytesKept;

    /// <summary>The text that a stored element (length, collection, index) stands for.</summary>
    public string Text(Cursor element)
    {
        long length = element.Number(4);
        long address = element.Address();
        long index = element.Number(4);
        if (length == 0 || address == 0)
        {
            return "";
        }

        var stored = (Cursor?)(collections[address] as Hashtable ?? Load(address))[index];
        Require(stored is not null, "a string is missing from its heap");
        return Cursor.Decode(stored.At(0).Bytes(length));
    }

    private Hashtable Load(long address)
    {
        long size = source.Read(address, HeaderBytes).Expect("GCOL"u8).Skip(4).Length();
        var block = source.Read(address, size).Skip(HeaderBytes);
        var items = new Hashtable();
        while (block.Remaining >= HeaderBytes)
        {
            var header = block.Take(HeaderBytes);
            long index = header.Short();
            if (index == 0)
            {
                break;
            }

            long length = header.Skip(6).Length();
            items[index] = block.Take(length);
            block.Skip(Math.Min(-length & 7, block.Remaining));
        }

        bytesKept += size;
        if (bytesKept > MostBytesKept)
        {
            collections.Clear();
            bytesKept = size;
        }

        collections[address] = items;
        return items;
    }
}
