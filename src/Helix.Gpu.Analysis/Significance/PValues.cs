using Helix.Gpu.Surrogates;
using static Helix.Gpu.Kernels.Jit.Compile;

namespace Helix.Gpu.Analysis;

/// <summary>One trial's p-values, raw and corrected for its number of helices.</summary>
internal sealed class PValues(int columns)
{
    private double[]? sorted;
    private int[]? order;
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
        P.CopyTo(sorted ??= new double[columns], 0);
        order ??= new int[columns];
        for (int column = 0; column < columns; column++)
        {
            order[column] = column;
        }

        Array.Sort(sorted, order);
        double most = 0, least = 1;
        for (int up = 0, down = columns - 1; up < columns; up++, down--)
        {
            Fwer[order[up]] = most = Math.Min(1, Math.Max(most, sorted[up] * (columns - up)));
            Fdr[order[down]] = least = Math.Min(least, sorted[down] * ((double)columns / (down + 1)));
        }
    }
}
