using System.Collections;
using static Helix.Gpu.IO.Containers.Hdf5.Structure.Damage;

namespace Helix.Gpu.IO.Containers.Hdf5.Structure;

/// <summary>The heap of an object's many links or attributes: rows of blocks that double in size.</summary>
internal sealed class FractalHeap
{
    private readonly Hdf5Source source;
    private readonly Walk walk;
    private readonly Hashtable blocks = [];
    private readonly bool hasChecksums;
    private readonly long hugeTree;
    private readonly int width;
    private readonly long firstBlockBytes;
    private readonly long largestDirectBytes;
    private readonly int offsetBytes;
    private readonly int lengthBytes;
    private readonly long root;
    private readonly int rootRows;
    private Hashtable? hugeObjects;

    public FractalHeap(Hdf5Source source, long address)
    {
        this.source = source;
        walk = new(source);
        var header = walk.Read(address, 26 + 12 * source.LengthSize + 3 * source.AddressSize).Expect("FRHP"u8).Skip(3);
        if (header.Short() != 0)
        {
            throw new HelixInputException(
                $"{source.Path} has a group whose links are compressed, which Helix cannot read. Write it again with plain groups.");
        }

        header = header.Verified();
        hasChecksums = (header.Byte() & 2) != 0;
        long largestManaged = header.Number(4);
        hugeTree = header.Skip(source.LengthSize).Address();
        width = header.Skip(9 * source.LengthSize + source.AddressSize).Short();
        firstBlockBytes = header.Length();
        largestDirectBytes = header.Length();
        offsetBytes = (header.Short() + 7) / 8;
        lengthBytes = Math.Min((BitOperations.Log2((ulong)largestDirectBytes) + 7) / 8, Cursor.BytesFor(largestManaged));
        root = header.Skip(2).Address();
        rootRows = header.Short();
        Require(width > 0 && firstBlockBytes is > 0 and <= int.MaxValue && rootRows < 64, "a heap has an impossible shape");
    }

    private int BlockHeaderBytes => 5 + source.AddressSize + offsetBytes;

    public Cursor Find(Cursor id)
    {
        int first = id.Byte();
        switch (first >> 4)
        {
            case 0:
                long offset = id.Number(offsetBytes);
                var place = rootRows == 0 ? Direct(root, firstBlockBytes).At(offset) : Descend(root, rootRows, offset);
                return place.Take(id.Number(lengthBytes));
            case 1:
                var extent = id.Remaining >= source.AddressSize + source.LengthSize ? id : Huge(id.Number(Math.Min(id.Remaining, 8)));
                return walk.Read(extent.Address(), extent.Length());
            case 2:
                return id.Take((first & 15) + 1);
            default:
                throw new InvalidDataException("a heap's id is of an unknown kind");
        }
    }

    private Cursor Huge(long number)
    {
        if (hugeObjects is null)
        {
            hugeObjects = [];
            int numberAt = source.AddressSize + source.LengthSize;
            BTrees.VisitVersion2(source, hugeTree, record => hugeObjects[record.At(numberAt).Length()] = record);
        }

        return (hugeObjects[number] as Cursor)?.At(0) ?? throw new InvalidDataException("a large object is missing from its heap");
    }

    private Cursor Descend(long address, int rows, long offset)
    {
        if (blocks[address] is not Cursor table)
        {
            long size = BlockHeaderBytes + (long)rows * width * source.AddressSize + 4;
            blocks[address] = table = walk.Read(address, size).Expect("FHIB"u8).Verified();
        }

        int row = 0;
        long blockBytes = firstBlockBytes;
        while (offset >= checked(blockBytes * width))
        {
            offset -= blockBytes * width;
            blockBytes *= row++ == 0 ? 1 : 2;
        }

        Require(offset >= 0 && row < rows, "an object lies outside its heap");
        long child = table.At(BlockHeaderBytes + (row * width + offset / blockBytes) * source.AddressSize).Address();
        return blockBytes <= largestDirectBytes
            ? Direct(child, blockBytes).At(offset % blockBytes)
            : Descend(child, row - BitOperations.Log2((uint)width), offset % blockBytes);
    }

    private Cursor Direct(long address, long size)
    {
        if (blocks[address] is Cursor known)
        {
            return known;
        }

        var block = walk.Read(address, size).Expect("FHDB"u8);
        if (hasChecksums)
        {
            // This checksum lies within what it covers, and counts as zero.
            uint recorded = (uint)block.At(BlockHeaderBytes).Number(4);
            block.At(BlockHeaderBytes).Bytes(4).Clear();
            Require(recorded == Checksums.Lookup3(block.At(0).Bytes(size)), "a checksum is wrong");
        }

        blocks[address] = block;
        return block;
    }
}
