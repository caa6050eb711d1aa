using Helix.Gpu.IO.Containers.Arrays;

namespace Helix.Gpu.IO.Containers.Files;

/// <summary>Bytes that one thread appends and many then read: in memory up to a limit, and in a scratch file beyond it.</summary>
internal sealed class Spool(long memoryLimit) : IDisposable
{
    private const int BlockBytes = 1 << 17;

    private readonly List<byte[]> kept = [];
    private byte[] filling = new byte[BlockBytes];
    private ScratchFile? spilled;

    public long Length { get; private set; }

    public long MemoryBytes => (kept.Count + 1L) * BlockBytes;

    public void Append(long number) => Append(MemoryMarshal.AsBytes(new ReadOnlySpan<long>(in number)));

    public void Append(ReadOnlySpan<byte> bytes)
    {
        while (!bytes.IsEmpty)
        {
            int within = (int)(Length % BlockBytes);
            int count = Math.Min(bytes.Length, BlockBytes - within);
            bytes[..count].CopyTo(filling.AsSpan(within));
            bytes = bytes[count..];
            Length += count;
            if (Length % BlockBytes == 0)
            {
                StoreBlock();
            }
        }
    }

    public void Read(long offset, Span<byte> target)
    {
        while (!target.IsEmpty)
        {
            long block = offset / BlockBytes;
            int within = (int)(offset % BlockBytes);
            var part = target[..Math.Min(target.Length, BlockBytes - within)];
            byte[]? inMemory = block < kept.Count ? kept[(int)block] : block == Length / BlockBytes ? filling : null;
            if (inMemory is null)
            {
                spilled!.Read(offset - (long)kept.Count * BlockBytes, part);
            }
            else
            {
                inMemory.AsSpan(within, part.Length).CopyTo(part);
            }

            offset += part.Length;
            target = target[part.Length..];
        }
    }

    /// <summary>The whole numbers that were appended.</summary>
    public NumberArray AsIntegers(string place) => new(place, NumberType.Int64, Length / sizeof(long), () => Read);

    public void Dispose() => spilled?.Dispose();

    private void StoreBlock()
    {
        if (MemoryBytes + BlockBytes <= memoryLimit)
        {
            kept.Add(filling);
            filling = new byte[BlockBytes];
        }
        else
        {
            spilled ??= new();
            spilled.Append(filling);
        }
    }
}
