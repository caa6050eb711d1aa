using Helix.Gpu.IO.Results;

namespace Helix.Gpu.IO.Containers.Hdf5.Writing;

/// <summary>Adds structures to a file, each after the last. What is referred to comes first, so its address is known.</summary>
internal sealed class Appender(PendingFile file, long start)
{
    public const long NoAddress = -1;

    public long End { get; private set; } = start;

    /// <summary>Returns the address of the bytes.</summary>
    public long Add(ReadOnlySpan<byte> bytes)
    {
        long address = End;
        file.Write(address, bytes);
        End += bytes.Length;
        return address;
    }

    /// <summary>Adds an array of numbers, which may have more bytes than a span can.</summary>
    public long Add(Array numbers, int elementBytes)
    {
        const int MostAtOnce = 1 << 30;
        long address = End;
        long bytes = numbers.LongLength * elementBytes;
        for (long done = 0; done < bytes; done += MostAtOnce)
        {
            ref byte first = ref Unsafe.AddByteOffset(ref MemoryMarshal.GetArrayDataReference(numbers), (nint)done);
            Add(MemoryMarshal.CreateReadOnlySpan(ref first, (int)Math.Min(MostAtOnce, bytes - done)));
        }

        return address;
    }
}
