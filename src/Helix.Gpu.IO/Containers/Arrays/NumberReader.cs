namespace Helix.Gpu.IO.Containers.Arrays;

/// <summary>One thread's reader of a <see cref="NumberArray"/>. Numbers already of the wanted type are read in place.</summary>
internal sealed class NumberReader(NumberArray array)
{
    public const int ScratchBytes = 1 << 16;

    private const int Step = ScratchBytes / sizeof(double);

    private readonly ByteReader readBytes = array.OpenBytes();
    private byte[]? scratch;

    public NumberArray Array => array;

    public void Read(long first, Span<double> target) => Read(first, target, NumberType.Float64);

    public void Read(long first, Span<float> target) => Read(first, target, new(NumberKind.Float, 4));

    /// <summary>Refuses numbers that are not whole.</summary>
    public void Read(long first, Span<long> target)
    {
        if (array.Type.Kind != NumberKind.Float)
        {
            Read(first, target, NumberType.Int64);
            if (array.Type is { Kind: NumberKind.Unsigned, Size: 8 } && target.IndexOf(long.MaxValue) is >= 0 and int index)
            {
                throw new HelixInputException($"{array.Place}[{first + index}] is 2⁶³ or more, which is too large for an id or an offset. Check the file.");
            }

            return;
        }

        var values = MemoryMarshal.Cast<long, double>(target);
        Read(first, values);
        for (int index = 0; index < target.Length; index++)
        {
            target[index] = double.IsInteger(values[index]) && Math.Abs(values[index]) <= 1L << 53
                ? (long)values[index]
                : throw new HelixInputException($"{array.Place}[{first + index}] is {values[index]}, but must be a whole number. Check the file.");
        }
    }

    public void ReadStored(long first, Span<byte> target) => readBytes(first * array.Type.Size, target);

    private void Read<T>(long first, Span<T> target, NumberType wanted)
        where T : unmanaged, INumber<T>
    {
        int step = array.Type == wanted ? 1 << 24 : Step;
        for (int done = 0; done < target.Length; done += step)
        {
            var part = target.Slice(done, Math.Min(step, target.Length - done));
            if (array.Type == wanted)
            {
                ReadStored(first + done, MemoryMarshal.AsBytes(part));
            }
            else
            {
                var stored = (scratch ??= new byte[ScratchBytes]).AsSpan(0, part.Length * array.Type.Size);
                ReadStored(first + done, stored);
                array.Type.Convert(stored, part);
            }
        }
    }
}
