using static Helix.Gpu.Kernels.Jit.Compile;

namespace Helix.Gpu.Analysis;

/// <summary>Sorts p-values in about linear time. Most are near uniform, so n even buckets leave little out of order.</summary>
internal sealed class PValueSorter(int count)
{
    private const int MostToInsert = 16;

    private readonly int[] bucketEnds = new int[count + 1];

    /// <summary>Rising.</summary>
    public double[] Sorted { get; } = new double[count];

    /// <summary>Where each of <see cref="Sorted"/> came from.</summary>
    public int[] Order { get; } = new int[count];

    public void Sort(double[] p)
    {
        if (Distribute(p) > MostToInsert)
        {
            SortCrowdedBuckets();
        }

        Insert();
    }

    [MethodImpl(Inline)]
    private static int BucketOf(double p, int buckets) => (int)Math.Min((uint)double.ConvertToIntegerNative<int>(p * buckets), (uint)buckets);

    /// <summary>Returns the size of the fullest bucket.</summary>
    [MethodImpl(Hot)]
    private int Distribute(double[] p)
    {
        int[] next = bucketEnds, order = Order;
        double[] sorted = Sorted;
        Array.Clear(next);
        foreach (double value in p)
        {
            next[BucketOf(value, p.Length)]++;
        }

        int fullest = 0;
        for (int bucket = 0, start = 0; bucket < next.Length; bucket++)
        {
            int size = next[bucket];
            next[bucket] = start;
            start += size;
            fullest = Math.Max(fullest, size);
        }

        for (int column = 0; column < p.Length; column++)
        {
            int place = next[BucketOf(p[column], p.Length)]++;
            sorted[place] = p[column];
            order[place] = column;
        }

        return fullest;
    }

    [MethodImpl(Hot)]
    private void SortCrowdedBuckets()
    {
        int start = 0;
        foreach (int end in bucketEnds)
        {
            if (end - start > MostToInsert)
            {
                Array.Sort(Sorted, Order, start, end - start);
            }

            start = end;
        }
    }

    [MethodImpl(Hot)]
    private void Insert()
    {
        int[] order = Order;
        double[] sorted = Sorted;
        for (int next = 1; next < sorted.Length; next++)
        {
            double value = sorted[next];
            if (value < sorted[next - 1])
            {
                int column = order[next], place = next;
                for (; place > 0 && value < sorted[place - 1]; place--)
                {
                    sorted[place] = sorted[place - 1];
                    order[place] = order[place - 1];
                }

                sorted[place] = value;
                order[place] = column;
            }
        }
    }
}
