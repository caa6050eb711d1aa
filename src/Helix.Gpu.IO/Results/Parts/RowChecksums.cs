using System.IO.Hashing;
using Helix.Gpu.IO.Containers.Hdf5;
using Helix.Gpu.IO.Results.Storage;

namespace Helix.Gpu.IO.Results.Parts;

/// <summary>For each row, the sum of its hashes in all large datasets, taken from the bytes on their way to the file.</summary>
/// <param name="target">Where the rows are written.</param>
/// <param name="datasets">All have the same rows.</param>
/// <param name="sums">Zero for a row that is yet to be written.</param>
internal sealed class RowChecksums(IResultTarget target, LargeDataset[] datasets, ulong[] sums)
{
    private const int BlockBytes = 1 << 20, MostRowsAtOnce = 4096;

    /// <summary>From any thread, once for each row of each dataset.</summary>
    public void Add(int dataset, long firstRow, ReadOnlySpan<byte> rows)
    {
        int rowBytes = (int)datasets[dataset].RowBytes;
        for (long row = firstRow; !rows.IsEmpty; row++, rows = rows[rowBytes..])
        {
            Interlocked.Add(ref sums[row], XxHash3.HashToUInt64(rows[..rowBytes], Seed(dataset, row)));
        }
    }

    /// <summary>Reads the chosen rows back, and yields those that are not as they were written or cannot be read.</summary>
    public IEnumerable<int> FindChanged(Func<int, bool> isChosen, Action<double> progress, CancellationToken cancellation)
    {
        byte[] block = new byte[BlockBytes];
        int rowsAtOnce = (int)Math.Clamp(BlockBytes / datasets.Max(dataset => dataset.RowBytes), 1, MostRowsAtOnce);
        ulong[] found = new ulong[rowsAtOnce];
        for (int first = 0, count; first < sums.Length; first += Math.Max(count, 1))
        {
            count = 0;
            while (count < rowsAtOnce && first + count < sums.Length && isChosen(first + count))
            {
                count++;
            }

            if (count == 0)
            {
                continue;
            }

            bool isReadable = TryHash(first, found.AsSpan(0, count), block, cancellation);
            for (int at = 0; at < count; at++)
            {
                if (!isReadable || found[at] != sums[first + at])
                {
                    yield return first + at;
                }
            }

            progress((double)(first + count) / sums.Length);
        }
    }

    // A row that turns up in another place must not pass.
    private static long Seed(int dataset, long row) => ((long)dataset << 32) | row;

    private bool TryHash(int first, Span<ulong> found, byte[] block, CancellationToken cancellation)
    {
        found.Clear();
        try
        {
            for (int dataset = 0; dataset < datasets.Length; dataset++)
            {
                cancellation.ThrowIfCancellationRequested();
                if (datasets[dataset].RowBytes > block.Length)
                {
                    found[0] += HashLongRow(dataset, first, block, cancellation);
                }
                else
                {
                    HashShortRows(dataset, first, found, block);
                }
            }

            return true;
        }
        catch (Exception cause) when (cause is HelixException or IOException)
        {
            return false;
        }
    }

    private void HashShortRows(int dataset, int first, Span<ulong> found, byte[] block)
    {
        int rowBytes = (int)datasets[dataset].RowBytes;
        target.Read(dataset, (long)first * rowBytes, block.AsSpan(0, found.Length * rowBytes));
        for (int at = 0; at < found.Length; at++)
        {
            found[at] += XxHash3.HashToUInt64(block.AsSpan(at * rowBytes, rowBytes), Seed(dataset, first + at));
        }
    }

    private ulong HashLongRow(int dataset, int row, byte[] block, CancellationToken cancellation)
    {
        long rowBytes = datasets[dataset].RowBytes;
        var hash = new XxHash3(Seed(dataset, row));
        for (long done = 0; done < rowBytes; done += block.Length)
        {
            cancellation.ThrowIfCancellationRequested();
            var part = block.AsSpan(0, (int)Math.Min(block.Length, rowBytes - done));
            target.Read(dataset, row * rowBytes + done, part);
            hash.Append(part);
        }

        return hash.GetCurrentHashAsUInt64();
    }
}
