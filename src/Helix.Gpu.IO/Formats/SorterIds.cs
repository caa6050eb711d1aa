using Helix.Gpu.IO.Containers.Arrays;

namespace Helix.Gpu.IO.Formats;

/// <summary>Makes neuron ids from the numbers that sorters store.</summary>
internal static class SorterIds
{
    /// <summary>The power of ten that keeps the ids of several groups apart, as group × stride + id.</summary>
    public static long Stride(double span, long least)
    {
        long stride = least;
        while (stride <= span)
        {
            stride *= 10;
        }

        return stride;
    }

    /// <summary>Whole numbers, each replaced as it is read.</summary>
    public static NumberArray Mapped(NumberArray stored, Func<long, long> idOf)
    {
        return new(stored.Place, NumberType.Int64, stored.Length, OpenReader);

        ByteReader OpenReader()
        {
            var reader = stored.OpenReader();
            return (offset, target) =>
            {
                var numbers = MemoryMarshal.Cast<byte, long>(target);
                reader.Read(offset / sizeof(long), numbers);
                foreach (ref long number in numbers)
                {
                    number = idOf(number);
                }
            };
        }
    }
}
