using Helix.Gpu.Surrogates;
using static Helix.Gpu.Kernels.Jit.Compile;

namespace Helix.Gpu.Analysis;

/// <summary>One trial's p-values, raw and corrected for its number of helices.</summary>
internal sealed class PValues(int columns)
{
    /// <summary>The three values, and the room to sort them.</summary>
    public const long BytesPerColumn = 40;

    private PValueSorter? sorter;
    private int[]? ranks;
    private double[]? adjusted;

    public double[] P { get; } = new double[columns];

    public double[] Fdr { get; } = new double[columns];

    public double[] Fwer { get; } = new double[columns];

    /// <summary>Counts take few values, so Benjamini-Hochberg needs a histogram and no sort.</summary>
    [MethodImpl(Hot)]
    public void FromCounts(SurrogateTally tally)
    {
        int levels = tally.Maxima.Length + 1;
        Array.Clear(ranks ??= new int[levels]);
        adjusted ??= new double[levels];
        for (int column = 0; column < columns; column++)
        {
            P[column] = (1.0 + tally.Reached[column]) / levels;
            Fwer[column] = (1.0 + tally.ReachedAnywhere[column]) / levels;
            ranks[tally.Reached[column]]++;
        }

        double least = 1;
        for (int level = levels - 1, rank = columns; rank > 0; rank -= ranks[level--])
        {
            adjusted[level] = least = ranks[level] > 0 ? Math.Min(least, (1.0 + level) / levels * ((double)columns / rank)) : least;
        }

        for (int column = 0; column < columns; column++)
        {
            Fdr[column] = adjusted[tally.Reached[column]];
        }
    }

    /// <summary>Fills both corrections from <see cref="P"/>: Benjamini-Hochberg's, and Holm's.</summary>
    [MethodImpl(Hot)]
    public void CorrectByHolm()
    {
        (sorter ??= new(columns)).Sort(P);
        double[] sorted = sorter.Sorted, fdr = Fdr, fwer = Fwer;
        int[] order = sorter.Order;
        double least = 1;
        for (int rank = sorted.Length; rank > 0; rank--)
        {
            least = double.MinNative(least, sorted[rank - 1] * ((double)sorted.Length / rank));
            fdr[order[rank - 1]] = least;
            fwer[rank - 1] = 1;
        }

        double most = 0;
        for (int below = 0; below < sorted.Length && most < 1; below++)
        {
            most = Math.Min(1, Math.Max(most, sorted[below] * (sorted.Length - below)));
            fwer[order[below]] = most;
        }
    }

    public void CopyTo(PValues target, int start)
    {
        P.CopyTo(target.P, start);
        Fdr.CopyTo(target.Fdr, start);
        Fwer.CopyTo(target.Fwer, start);
    }
}
