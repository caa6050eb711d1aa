using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;

namespace Helix.Gpu.Analysis;

/// <summary>The signed-rank test. Zeros are left out, and ties share their ranks.</summary>
internal static class Wilcoxon
{
    private const int MostExact = 200;

    /// <summary>The one-sided p-value that the differences lie above zero.</summary>
    public static double AboveZero(double[] differences)
    {
        differences = Array.FindAll(differences, difference => difference != 0);

        // Doubled, so that shared ranks are whole numbers.
        int[] ranks = [.. differences.Select(Math.Abs).Ranks(RankDefinition.Average).Select(rank => (int)Math.Round(2 * rank))];
        double observed = ranks.Where((_, at) => differences[at] > 0).Sum(rank => (double)rank);
        if (ranks.Length > MostExact)
        {
            return Math.Max(1e-300, Normal.CDF(0, 1, (ranks.Sum(rank => rank / 2.0) - observed + 1) / Math.Sqrt(ranks.Sum(rank => (double)rank * rank / 4))));
        }

        double[] chance = new double[ranks.Sum() + 1];
        chance[0] = 1;
        foreach (int rank in ranks)
        {
            for (int sum = chance.Length - 1; sum >= 0; sum--)
            {
                chance[sum] = (chance[sum] + (sum >= rank ? chance[sum - rank] : 0)) / 2;
            }
        }

        return Math.Min(1, chance.Skip((int)observed).Sum());
    }
}
