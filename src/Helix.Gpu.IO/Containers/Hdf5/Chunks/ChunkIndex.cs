using Helix.Gpu.IO.Containers.Hdf5.Structure;
using static Helix.Gpu.IO.Containers.Hdf5.Structure.Damage;

namespace Helix.Gpu.IO.Containers.Hdf5.Chunks;

/// <summary>Where a chunk is stored, and which filters skipped it. Its number is row-major within the dataset's present shape.</summary>
internal sealed record StoredChunk(long Number, long Address, long Size, uint SkippedFilters);

/// <summary>The chunks that a dataset has written. The index is read once, so threads can look chunks up without a lock.</summary>
internal sealed class ChunkIndex
{
    private readonly List<StoredChunk> chunks = [];
    private readonly Dataspace space;
    private readonly DataLayout layout;
    private readonly int chunkBytes;

    /// <summary>The chunk being read, counted in chunks along each axis.</summary>
    private readonly long[] position;

    private bool isSorted = true;

    public ChunkIndex(Hdf5Source source, Dataspace space, DataLayout layout, int chunkBytes)
    {
        this.space = space;
        this.layout = layout;
        this.chunkBytes = chunkBytes;
        position = new long[space.Shape.Length];
        if (layout.Address >= 0)
        {
            Read(source);
        }

        if (!isSorted)
        {
            chunks.Sort((left, right) => left.Number.CompareTo(right.Number));
        }

        for (int at = 1; at < chunks.Count; at++)
        {
            Require(chunks[at - 1].Number != chunks[at].Number, "a chunk is listed twice");
        }
    }

    /// <summary>Null if the chunk was never written.</summary>
    public StoredChunk? Find(long number)
    {
        // With no gaps, the first guess is right.
        int low = 0, high = (int)Math.Min(number, chunks.Count - 1);
        for (int guess = high; low <= high; guess = low + (high - low) / 2)
        {
            if (chunks[guess].Number == number)
            {
                return chunks[guess];
            }

            low = chunks[guess].Number < number ? guess + 1 : low;
            high = chunks[guess].Number > number ? guess - 1 : high;
        }

        return null;
    }

    private void Read(Hdf5Source source)
    {
        switch (layout.Index)
        {
            case ChunkIndexKind.OldBTree:
                BTrees.VisitVersion1(source, layout.Address, type: 1, 16 + 8 * position.Length, AddOldEntry);
                break;
            case ChunkIndexKind.Single:
                Add(layout.Address, layout.StoredBytes < 0 ? chunkBytes : layout.StoredBytes, layout.SkippedFilters);
                break;
            case ChunkIndexKind.Implicit:
                AddImplicit(source);
                break;
            case ChunkIndexKind.FixedArray:
                new ChunkArrays(source, AddArrayEntry).VisitFixed(layout.Address);
                break;
            case ChunkIndexKind.ExtensibleArray:
                new ChunkArrays(source, AddArrayEntry).VisitExtensible(layout.Address);
                break;
            case ChunkIndexKind.BTree:
                BTrees.VisitVersion2(source, layout.Address, AddRecord);
                break;
            default:
                throw new InvalidDataException("its index of chunks is of no known kind");
        }
    }

    private long ChunksAlong(long[] shape, int axis) => (shape[axis] - 1) / layout.Chunk[axis] + 1;

    /// <summary>Arrays number chunks by the largest shape, and an unlimited axis varies slowest.</summary>
    private void MoveTo(long number)
    {
        int slowest = 0;
        for (int axis = 0; axis < position.Length; axis++)
        {
            slowest = space.Largest[axis] == Dataspace.Unlimited ? axis : slowest;
        }

        for (int axis = position.Length - 1; axis >= 0; axis--)
        {
            if (axis != slowest)
            {
                long count = ChunksAlong(space.Largest, axis);
                position[axis] = number % count;
                number /= count;
            }
        }

        position[slowest] = number;
    }

    private void AddImplicit(Hdf5Source source)
    {
        long count = 1;
        for (int axis = 0; axis < position.Length; axis++)
        {
            count = checked(count * ChunksAlong(space.Largest, axis));
        }

        Require(source.Holds(layout.Address, checked(count * chunkBytes)), "its chunks lie outside the file");
        for (long number = 0; number < count; number++)
        {
            MoveTo(number);
            Add(layout.Address + number * chunkBytes, chunkBytes, 0);
        }
    }

    private void AddOldEntry(Cursor entry)
    {
        long size = entry.Number(4);
        uint skipped = (uint)entry.Number(4);
        for (int axis = 0; axis < position.Length; axis++)
        {
            long offset = entry.Number(8);
            Require(offset % layout.Chunk[axis] == 0, "a chunk starts off the grid");
            position[axis] = offset / layout.Chunk[axis];
        }

        Add(entry.Skip(8).Address(), size, skipped);
    }

    private void AddArrayEntry(long number, Cursor entry)
    {
        MoveTo(number);
        Add(entry);
    }

    private void AddRecord(Cursor record)
    {
        var entry = record.Take(record.Remaining - 8 * position.Length);
        for (int axis = 0; axis < position.Length; axis++)
        {
            position[axis] = record.Number(8);
        }

        Add(entry);
    }

    /// <summary>A filtered chunk's size takes the room that its address and mask leave, which differs between layout versions.</summary>
    private void Add(Cursor entry)
    {
        long address = entry.Address();
        bool isFiltered = entry.Remaining > 0;
        long size = isFiltered ? entry.Number(entry.Remaining - 4) : chunkBytes;
        Add(address, size, isFiltered ? (uint)entry.Number(4) : 0);
    }

    private void Add(long address, long size, uint skipped)
    {
        long number = 0;
        for (int axis = 0; axis < position.Length; axis++)
        {
            long count = ChunksAlong(space.Shape, axis);
            if (address < 0 || position[axis] < 0 || position[axis] >= count)
            {
                return;
            }

            bool overhangs = (position[axis] + 1) * layout.Chunk[axis] > space.Shape[axis];
            skipped = overhangs && layout.EdgesAreUnfiltered ? uint.MaxValue : skipped;
            number = number * count + position[axis];
        }

        isSorted &= chunks.Count == 0 || chunks[^1].Number < number;
        chunks.Add(new(number, address, size, skipped));
    }
}
