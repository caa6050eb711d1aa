using MathNet.Numerics;

namespace Helix.Gpu.Analysis;

/// <summary>Whether cross-validated predictions are right more often than chance, without training again.</summary>
internal static class PredictionTest
{
    // Two trials that happen to be alike each help to predict the other, so luck counts twice. The rest allows for a heavy tail.
    private const double VarianceFactor = 3;
    private const int ChanceDraws = 200;

    /// <summary>A binomial tail on a third as many observations. Chance is how often the same predictions fit permuted labels.</summary>
    public static double P(int[] predicted, LabelDesign design)
    {
        double ShareRight(int[] labelOf)
        {
            double total = 0;
            for (int observation = 0; observation < labelOf.Length; observation++)
            {
                int[] rows = design.Observations[observation];
                foreach (int row in rows)
                {
                    total += predicted[row] == labelOf[observation] ? 1.0 / rows.Length : 0;
                }
            }

            return Math.Min(1, total / labelOf.Length);
        }

        double seen = ShareRight(design.LabelOf);
        double chance = Enumerable.Range(0, ChanceDraws).Average(draw => ShareRight(design.Permuted(draw)));
        if (seen <= chance + 1e-12)
        {
            return 1;
        }

        double tries = design.LabelOf.Length / VarianceFactor;
        double hits = seen * tries;
        return Math.Max(1e-300, SpecialFunctions.BetaRegularized(hits, tries - hits + 1, chance));
    }
}
