using Helix.Gpu.IO.Containers.Files;
using Helix.Gpu.Planning;

namespace Helix.Gpu.IO.Containers.Arrays;

/// <summary>Reads an array's stored bytes, from an offset within the array. Each thread has its own.</summary>
internal delegate void ByteReader(long offset, Span<byte> target);

/// <summary>Numbers in a file, in row-major order, read in parts or whole.</summary>
/// <param name="Place">Names the array in messages.</param>
/// <param name="Type">How the numbers are stored.</param>
/// <param name="Length">How many there are.</param>
/// <param name="OpenBytes">Makes a reader for one thread.</param>
/// <param name="Block">Reads that start and end at multiples of this many numbers decode nothing twice.</param>
internal sealed record NumberArray(string Place, NumberType Type, long Length, Func<ByteReader> OpenBytes, long Block = 1)
{
    /// <summary>What a reader keeps: a block as stored, and as each filter leaves it.</summary>
    public long ReaderBytes => 3 * Block * Type.Size + NumberReader.ScratchBytes;

    public static NumberArray InFile(string place, NumberType type, long length, InputFile file, long address) =>
        address + (double)length * type.Size <= file.Length
            ? new(place, type, length, () => (offset, target) => file.Read(address + offset, target))
            : throw file.Truncated(address + (double)length * type.Size);

    public NumberReader OpenReader() => new(this);

    public double[] ToDoubles()
    {
        int length = CheckedLength();
        var reader = OpenReader();
        double[] values = GC.AllocateUninitializedArray<double>(length);
        reader.Read(0, values);
        return values;
    }

    public long[] ToIntegers()
    {
        int length = CheckedLength();
        var reader = OpenReader();
        long[] values = GC.AllocateUninitializedArray<long>(length);
        reader.Read(0, values);
        return values;
    }

    /// <summary>Refuses an array that does not have one entry for each of something.</summary>
    public NumberArray Expect(long length, string because) => Length == length
        ? this
        : throw new HelixInputException($"{Place} has {Length:N0} entries but should have {length:N0}, {because}. Write the file again.");

    private int CheckedLength() => Length <= 2L * Limits.Trials
        ? (int)Length
        : throw new HelixInputException($"{Place} has {Length:N0} entries, more than a table may have ({2L * Limits.Trials:N0}). Check the file.");
}
