using static Helix.Gpu.IO.Containers.Hdf5.Structure.Damage;

namespace Helix.Gpu.IO.Containers.Hdf5.Structure;

/// <summary>Visits every entry of a B-tree, of either version.</summary>
internal static class BTrees
{
    /// <summary>A signature, a version, a type and a checksum.</summary>
    private const int NodeOverhead = 10;

    /// <summary>Each entry is a key followed by the address of what it indexes.</summary>
    public static void VisitVersion1(Hdf5Source source, long root, int type, int keyBytes, Action<Cursor> visit)
    {
        var walk = new Walk(source);
        int headerBytes = 8 + 2 * source.AddressSize, entryBytes = keyBytes + source.AddressSize;
        Descend(root, -1);

        void Descend(long address, int expectedLevel)
        {
            var header = walk.Read(address, headerBytes).Expect("TREE"u8);
            Require(header.Byte() == type, "a B-tree is of the wrong type");
            int level = header.Byte(), count = header.Short();
            Require(expectedLevel < 0 || level == expectedLevel, "a B-tree's levels are out of order");
            var entries = walk.Read(address + headerBytes, count * entryBytes);
            while (entries.Remaining > 0)
            {
                var entry = entries.Take(entryBytes);
                if (level == 0)
                {
                    visit(entry);
                }
                else
                {
                    Descend(entry.Skip(keyBytes).Address(), level - 1);
                }
            }
        }
    }

    /// <summary>Records come in the tree's order.</summary>
    public static void VisitVersion2(Hdf5Source source, long address, Action<Cursor> visit)
    {
        var walk = new Walk(source);
        var header = walk.Read(address, 22 + source.AddressSize + source.LengthSize).Expect("BTHD"u8).Verified().Skip(2);
        long nodeBytes = header.Number(4);
        int recordBytes = header.Short(), depth = header.Short();
        Require(recordBytes > 0 && nodeBytes > NodeOverhead && depth < 64, "a B-tree has an impossible shape");

        // A pointer holds an address, the child's count of records and, above the lowest level, the count of all beneath it.
        long capacity = (nodeBytes - NodeOverhead) / recordBytes;
        int countBytes = Cursor.BytesFor(capacity);
        int[] pointerBytes = new int[depth + 1];
        for (int level = 1; level <= depth; level++)
        {
            pointerBytes[level] = source.AddressSize + countBytes + (level > 1 ? Cursor.BytesFor(capacity) : 0);
            long records = (nodeBytes - NodeOverhead - pointerBytes[level]) / (recordBytes + pointerBytes[level]);
            capacity = (records + 1) * capacity + records;
        }

        long root = header.Skip(2).Address();
        if (root >= 0)
        {
            Descend(root, header.Short(), depth);
        }

        void Descend(long at, long count, int level)
        {
            var node = walk.Read(at, checked(NodeOverhead + count * recordBytes + (count + 1) * pointerBytes[level]));
            node = node.Expect(level == 0 ? "BTLF"u8 : "BTIN"u8).Verified().Skip(2);
            var records = node.Take(count * recordBytes);
            for (long child = 0; child <= count; child++)
            {
                if (level > 0)
                {
                    var pointer = node.Take(pointerBytes[level]);
                    Descend(pointer.Address(), pointer.Number(countBytes), level - 1);
                }

                if (child < count)
                {
                    visit(records.Take(recordBytes));
                }
            }
        }
    }
}
