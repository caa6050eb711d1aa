using Helix.Gpu.IO.Containers.Files;
using Helix.Gpu.Kernels.Memory;
using Helix.Gpu.Messages;
using static Helix.Gpu.Kernels.Jit.Compile;

namespace Helix.Gpu.IO.Recordings.Sources;

/// <summary>Blocks of bytes, kept in memory up to a limit and in a scratch file beyond it. Safe for several threads.</summary>
internal sealed unsafe class BlockStore(long memoryLimit) : IDisposable
{
    private const long SlabBytes = 32 * ByteSize.MiB;

    private readonly List<NativeBuffer> slabs = [];
    private long slabUsed;
    private ScratchFile? file;

    public long MemoryBytes { get; private set; }

    public bool HasSpilled => file is not null;

    /// <summary>Memory for a block, or null if the limit is reached and the block must be spilled.</summary>
    public byte* TryAllocate(long bytes)
    {
        bytes = (bytes + 63) & ~63;
        lock (slabs)
        {
            if (slabs.Count == 0 || slabUsed + bytes > slabs[^1].Bytes)
            {
                long size = Math.Min(Math.Max(SlabBytes, 4 * bytes), memoryLimit - MemoryBytes);
                if (size < bytes)
                {
                    return null;
                }

                slabs.Add(new(size));
                MemoryBytes += size;
                slabUsed = 0;
            }

            slabUsed += bytes;
            return slabs[^1].As<byte>() + slabUsed - bytes;
        }
    }

    public StoredBlock Spill(ReadOnlySpan<byte> block)
    {
        lock (slabs)
        {
            file ??= new();
        }

        return new(null, file.Append(block));
    }

    /// <summary>Part of a block: where it lies if it is in memory, else read into <paramref name="scratch"/>.</summary>
    [MethodImpl(Inline)]
    public byte* Read(StoredBlock block, long offset, int bytes, byte* scratch)
    {
        if (block.Memory != null)
        {
            return block.Memory + offset;
        }

        file!.Read(block.FileOffset + offset, new(scratch, bytes));
        return scratch;
    }

    /// <summary>Copies consecutive values out of a block of complex numbers.</summary>
    public void Read(StoredBlock block, int first, Span<ComplexSingle> target)
    {
        fixed (ComplexSingle* scratch = target)
        {
            byte* values = Read(block, (long)first * sizeof(ComplexSingle), target.Length * sizeof(ComplexSingle), (byte*)scratch);
            new Span<ComplexSingle>(values, target.Length).CopyTo(target);
        }
    }

    public void Dispose()
    {
        slabs.ForEach(slab => slab.Dispose());
        file?.Dispose();
    }
}

/// <summary>Where a <see cref="BlockStore"/> keeps a block.</summary>
internal readonly unsafe struct StoredBlock(byte* memory, long fileOffset)
{
    public byte* Memory => memory;

    public long FileOffset => fileOffset;
}
