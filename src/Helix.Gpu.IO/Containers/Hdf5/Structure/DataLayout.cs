using static Helix.Gpu.IO.Containers.Hdf5.Structure.Damage;

namespace Helix.Gpu.IO.Containers.Hdf5.Structure;

internal enum LayoutClass
{
    Compact,
    Contiguous,
    Chunked,
    Virtual,
}

internal enum ChunkIndexKind
{
    OldBTree,
    Single,
    Implicit,
    FixedArray,
    ExtensibleArray,
    BTree,
}

/// <summary>Where a dataset's elements are stored.</summary>
internal sealed class DataLayout
{
    public DataLayout(Cursor message)
    {
        int version = message.Byte();
        Require(version is >= 1 and <= 5, "its layout has an unknown version");
        int dimensions = version < 3 ? message.Byte() : 0;
        Class = (LayoutClass)message.Byte();
        Require(Class <= LayoutClass.Virtual, "its layout is of no known kind");
        if (version < 3)
        {
            message.Skip(5);
            Address = Class == LayoutClass.Compact ? -1 : message.Address();
            Chunk = ReadDimensions(message, dimensions, 4);
            Compact = Class == LayoutClass.Compact ? message.Take(message.Number(4)) : null;
        }
        else if (Class == LayoutClass.Compact)
        {
            Compact = message.Take(message.Short());
        }
        else if (Class == LayoutClass.Contiguous)
        {
            Address = message.Address();
            StoredBytes = message.Length();
        }
        else if (Class == LayoutClass.Chunked && version == 3)
        {
            dimensions = message.Byte();
            Address = message.Address();
            Chunk = ReadDimensions(message, dimensions, 4);
        }
        else if (Class == LayoutClass.Chunked)
        {
            ReadIndexed(message);
        }
    }

    public LayoutClass Class { get; }

    /// <summary>Of the data or of the chunks' index; −1 if nothing was written.</summary>
    public long Address { get; private set; } = -1;

    /// <summary>Of contiguous data or of a single filtered chunk; −1 if not recorded.</summary>
    public long StoredBytes { get; private set; } = -1;

    public Cursor? Compact { get; }

    /// <summary>A chunk's shape, followed by the size of an element.</summary>
    public long[] Chunk { get; private set; } = [];

    public ChunkIndexKind Index { get; private set; }

    public bool EdgesAreUnfiltered { get; private set; }

    /// <summary>Of a single chunk.</summary>
    public uint SkippedFilters { get; private set; }

    /// <summary>The value that the writer chose for unwritten elements, if any.</summary>
    public static byte[]? FillValue(Hdf5Object dataset)
    {
        var message = dataset.Find(MessageType.FillValue);
        if (message is not null)
        {
            bool isDefined = message.Byte() < 3 ? message.Skip(2).Byte() != 0 : (message.Byte() & 32) != 0;
            if (!isDefined)
            {
                return null;
            }
        }

        message ??= dataset.Find(MessageType.OldFillValue);
        return message?.Optional(4) is > 0 and long size ? message.Bytes(size).ToArray() : null;
    }

    private static long[] ReadDimensions(Cursor message, int count, int size)
    {
        long[] dimensions = new long[count];
        for (int axis = 0; axis < count; axis++)
        {
            dimensions[axis] = message.Number(size);
        }

        return dimensions;
    }

    private void ReadIndexed(Cursor message)
    {
        int flags = message.Byte();
        EdgesAreUnfiltered = (flags & 1) != 0;
        Chunk = ReadDimensions(message, count: message.Byte(), size: message.Byte());
        Index = (ChunkIndexKind)message.Byte();
        if (Index == ChunkIndexKind.Single && (flags & 2) != 0)
        {
            StoredBytes = message.Length();
            SkippedFilters = (uint)message.Number(4);
        }

        // Each index repeats these parameters in its own header.
        int parameterBytes = Index switch
        {
            ChunkIndexKind.FixedArray => 1,
            ChunkIndexKind.ExtensibleArray => 5,
            ChunkIndexKind.BTree => 6,
            _ => 0,
        };
        Address = message.Skip(parameterBytes).Address();
    }
}
