using Helix.Gpu.Planning;
using static Helix.Gpu.Kernels.Jit.Compile;

namespace Helix.Gpu.Surrogates;

/// <summary>One trial's counts, in its batch's memory.</summary>
internal readonly unsafe ref struct SurrogateTally(int* first, int columns, int surrogates)
{
    /// <summary>For each helix, the surrogates that were at least as strong in it.</summary>
    public Span<int> Reached => new(first, columns);

    /// <summary>For each helix, the surrogates that were at least as strong in any helix.</summary>
    public Span<int> ReachedAnywhere => new(first + columns, columns);

    /// <summary>Each surrogate's largest |μ*|².</summary>
    public Span<float> Maxima => new(first + 2L * columns, surrogates);

    public static long Bytes(TransformJob job) => job.Surrogates is null ? 0 : 4 * (2L * job.Columns + job.Surrogates.Count);

    [MethodImpl(Hot)]
    public void CountFamily(ReadOnlySpan<float> thresholds)
    {
        // Squares are not negative, so as integers they keep their order.
        int[] sorted = new Span<int>(first + 2L * columns, surrogates).ToArray();
        Array.Sort(sorted);
        for (int column = 0; column < columns; column++)
        {
            int threshold = BitConverter.SingleToInt32Bits(thresholds[column]), below = 0;
            for (int above = threshold <= sorted[0] ? 0 : sorted.Length; below < above;)
            {
                int middle = (below + above) >>> 1;
                (below, above) = sorted[middle] < threshold ? (middle + 1, above) : (below, middle);
            }

            first[columns + column] = surrogates - below;
        }
    }
}
