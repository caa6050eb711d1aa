using Helix.Gpu.Orchestration;

namespace Helix.Gpu.IO.Containers.Arrays;

/// <summary>Offsets that cut one long array into rows: row i runs from offsets[i] up to offsets[i + 1].</summary>
internal static class RaggedOffsets
{
    /// <summary>Refuses offsets that fall, or that do not cover the data exactly.</summary>
    /// <param name="offsets">From 0.</param>
    /// <param name="length">Of the array that they cut.</param>
    /// <param name="place">Names the offsets in messages.</param>
    /// <param name="firstIndex">The file's index for offsets[0]; −1 where the leading zero is not stored.</param>
    public static void Check(long[] offsets, long length, string place, int firstIndex = 0)
    {
        for (int row = 0; row < offsets.Length; row++)
        {
            long least = row == 0 ? 0 : offsets[row - 1], most = row == 0 ? 0 : length;
            if (offsets[row] < least || offsets[row] > most || (row == offsets.Length - 1 && offsets[row] != length))
            {
                throw Inconsistent(place, row + firstIndex, offsets[row], length);
            }
        }
    }

    /// <summary>The last row that starts at or before an element.</summary>
    public static int RowOf(long[] offsets, long element)
    {
        int low = 0, high = offsets.Length - 1;
        while (high - low > 1)
        {
            int middle = (low + high) >>> 1;
            (low, high) = offsets[middle] <= element ? (middle, high) : (low, middle);
        }

        return low;
    }

    /// <summary>Cuts consecutive spikes by row, and visits each part with its row and its place within that row.</summary>
    public static void ForEachRow(long[] offsets, long first, SpikeSpan spikes, Action<int, long, SpikeSpan> visit)
    {
        for (int row = RowOf(offsets, first), done = 0; done < spikes.Count; row++)
        {
            int count = (int)Math.Min(offsets[row + 1] - first, spikes.Count) - done;
            if (count > 0)
            {
                visit(row, first + done - offsets[row], spikes.Slice(done, count));
                done += count;
            }
        }
    }

    private static HelixInputException Inconsistent(string place, int index, long value, long length) =>
        new($"{place}[{index}] is {value}, but offsets must start at 0, never fall, and end at the length of their data, {length}. Write the file again.");
}
