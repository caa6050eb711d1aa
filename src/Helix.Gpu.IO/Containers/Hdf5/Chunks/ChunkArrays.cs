using Helix.Gpu.IO.Containers.Hdf5.Structure;

namespace Helix.Gpu.IO.Containers.Hdf5.Chunks;

/// <summary>Receives an array's entry and its position.</summary>
internal delegate void EntryVisitor(long position, Cursor entry);

/// <summary>Visits the entries of a fixed or an extensible array. Large blocks are split into pages, not all written.</summary>
internal sealed class ChunkArrays(Hdf5Source source, EntryVisitor visit)
{
    private const int ChecksumBytes = 4;

    private readonly Walk walk = new(source);
    private int entryBytes;
    private long pageEntries;
    private int offsetBytes;

    /// <summary>A signature, a version, a kind of entry and the header's address.</summary>
    private int PrefixBytes => 6 + source.AddressSize;

    public void VisitFixed(long address)
    {
        var header = walk.Read(address, 12 + source.LengthSize + source.AddressSize).Expect("FAHD"u8).Verified().Skip(2);
        entryBytes = header.Byte();
        pageEntries = 1L << header.Byte();
        long count = header.Length(), block = header.Address();
        if (block < 0)
        {
            return;
        }

        if (count <= pageEntries)
        {
            VisitEntries(Block(block, "FADB"u8, checked(count * entryBytes)), 0);
            return;
        }

        long bitmapBytes = ((count - 1) / pageEntries + 8) / 8;
        var bitmap = Block(block, "FADB"u8, bitmapBytes).Take(bitmapBytes);
        VisitPages(block + PrefixBytes + bitmapBytes + ChecksumBytes, 0, count, bitmap, 0);
    }

    /// <summary>The first entries lie in the index block. Data blocks follow, doubling in number and in size by turns.</summary>
    public void VisitExtensible(long address)
    {
        var header = walk.Read(address, 16 + 6 * source.LengthSize + source.AddressSize).Expect("EAHD"u8).Verified().Skip(2);
        entryBytes = header.Byte();
        int positionBits = header.Byte(), ownEntries = header.Byte(), leastEntries = header.Byte(), leastBlocks = header.Byte();
        pageEntries = 1L << header.Byte();
        offsetBytes = (positionBits + 7) / 8;
        long indexAddress = header.Skip(6 * source.LengthSize).Address();
        if (indexAddress < 0)
        {
            return;
        }

        int levels = 1 + positionBits - BitOperations.Log2((uint)leastEntries);
        int ownLevels = 2 * BitOperations.Log2((uint)leastBlocks);
        int pointers = 2 * (leastBlocks - 1) + levels - ownLevels;
        var index = Block(indexAddress, "EAIB"u8, ownEntries * entryBytes + pointers * source.AddressSize);
        VisitEntries(index.Take(ownEntries * entryBytes), 0);
        long first = ownEntries;
        for (int level = 0; level < levels; level++)
        {
            long blocks = 1L << (level / 2), entries = (long)leastEntries << ((level + 1) / 2);
            if (level < ownLevels)
            {
                VisitDataBlocks(index.Take(blocks * source.AddressSize), first, entries, null);
            }
            else if (index.Address() is >= 0 and long superAddress)
            {
                long bitmapBytes = entries > pageEntries ? blocks * ((entries / pageEntries + 7) / 8) : 0;
                var super = Block(superAddress, "EASB"u8, offsetBytes + bitmapBytes + blocks * source.AddressSize);
                var bitmap = super.Skip(offsetBytes).Take(bitmapBytes);
                VisitDataBlocks(super, first, entries, bitmap);
            }

            first += blocks * entries;
        }
    }

    private Cursor Block(long address, ReadOnlySpan<byte> signature, long contentBytes) =>
        walk.Read(address, PrefixBytes + contentBytes + ChecksumBytes).Expect(signature).Verified().At(PrefixBytes);

    private void VisitDataBlocks(Cursor addresses, long first, long entries, Cursor? bitmap)
    {
        bool isPaged = entries > pageEntries;
        for (long number = 0; addresses.Remaining > 0; number++, first += entries)
        {
            long address = addresses.Address();
            if (address < 0)
            {
                continue;
            }

            var block = Block(address, "EADB"u8, offsetBytes + (isPaged ? 0 : entries * entryBytes));
            VisitEntries(block.Skip(offsetBytes), first);
            if (isPaged)
            {
                VisitPages(address + PrefixBytes + offsetBytes + ChecksumBytes, first, entries, bitmap, number * (entries / pageEntries));
            }
        }
    }

    private void VisitPages(long address, long first, long count, Cursor? bitmap, long bit)
    {
        for (long done = 0; done < count; done += pageEntries, bit++)
        {
            long pageBytes = Math.Min(pageEntries, count - done) * entryBytes + ChecksumBytes;
            if (bitmap is null || (bitmap.At(bit / 8).Byte() & 128 >> (int)(bit % 8)) != 0)
            {
                VisitEntries(walk.Read(address, pageBytes).Verified(), first + done);
            }

            address += pageBytes;
        }
    }

    private void VisitEntries(Cursor entries, long position)
    {
        while (entries.Remaining > 0)
        {
            visit(position++, entries.Take(entryBytes));
        }
    }
}
