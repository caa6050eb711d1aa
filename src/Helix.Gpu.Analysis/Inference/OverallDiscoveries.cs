using static Helix.Gpu.Kernels.Jit.Compile;

namespace Helix.Gpu.Analysis;

/// <summary>
/// Benjamini and Hochberg's procedure over all helices of all trials. The p-values are too many to sort, so they are counted in bins
/// that are 0.4 % wide, and each counts as its bin's upper edge. Threads may add at once.
/// </summary>
internal sealed class OverallDiscoveries(double alpha)
{
    // A positive double's bits rise with its value. This keeps its exponent and eight bits more.
    private const int DroppedBits = 44;
    private readonly long[] counts = new long[BinOf(1) + 1];
    private long tested;

    [MethodImpl(Hot)]
    public void Add(double[] pValues)
    {
        Interlocked.Add(ref tested, pValues.Length);
        foreach (double p in pValues)
        {
            if (p <= alpha)
            {
                Interlocked.Increment(ref counts[BinOf(p)]);
            }
        }
    }

    /// <summary>How many are discoveries at a false discovery rate of alpha, and the p that they are all below.</summary>
    public (long Count, double Threshold) Decide()
    {
        (long Count, double Threshold) found = (0, 0);
        long atMost = 0;
        for (int bin = 0; bin < counts.Length; bin++)
        {
            atMost += counts[bin];
            double upperEdge = BitConverter.Int64BitsToDouble((bin + 1L) << DroppedBits);
            if (counts[bin] > 0 && upperEdge <= alpha * atMost / tested)
            {
                found = (atMost, upperEdge);
            }
        }

        return found;
    }

    private static int BinOf(double p) => (int)(BitConverter.DoubleToInt64Bits(Math.Abs(p)) >> DroppedBits);
}
