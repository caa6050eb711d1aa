using static Helix.Gpu.Kernels.Jit.Compile;

namespace Helix.Gpu.Analysis;

/// <summary>
/// The fingerprint of spike counts is that of real numbers, so helix N − k is the conjugate of helix k and says nothing new.
/// A set of fingerprints knows neither its harmonic nor N, so both are read from the values.
/// </summary>
internal static class ConjugateHelices
{
    private const int SampledRows = 16;

    // Of squared sizes: far above rounding, and far below chance.
    private const double Tolerance = 1e-8;

    /// <summary>The fingerprints less each helix above N/2 whose conjugate is among them.</summary>
    public static FingerprintSet Drop(FingerprintSet fingerprints)
    {
        var (mixture, rowEnergy) = Mix(fingerprints);
        if (LikeliestNeuronCount(fingerprints.Helices, mixture) is not { } neurons)
        {
            return fingerprints;
        }

        var present = fingerprints.Helices.ToHashSet();
        bool IsTwin(int helix) => helix > neurons - helix && present.Contains(neurons - helix);
        int[] upper = [.. fingerprints.Helices.Where(IsTwin)];
        int[] lower = Array.ConvertAll(upper, helix => neurons - helix);
        bool areTwins = upper.Length > 0 && AreConjugate(fingerprints, fingerprints.ColumnsOf(lower), fingerprints.ColumnsOf(upper), rowEnergy);
        return areTwins ? fingerprints.Only([.. fingerprints.Helices.Where(helix => !IsTwin(helix))]) : fingerprints;
    }

    /// <summary>A real combination of some rows that are not silent, in which conjugates stay conjugate; and those rows' mean energy.</summary>
    [MethodImpl(Hot)]
    private static (Complex[] Mixture, double RowEnergy) Mix(FingerprintSet fingerprints)
    {
        var mixture = new Complex[fingerprints.Columns];
        var row = new ComplexSingle[fingerprints.Columns];
        double energy = 0;
        int taken = 0;
        for (int trial = 0; trial < fingerprints.Count && taken < SampledRows; trial++)
        {
            fingerprints.ReadFinite(trial, 0, row);
            double weight = Math.Sqrt(2 + taken), before = energy;
            for (int column = 0; column < row.Length; column++)
            {
                mixture[column] += weight * row[column].ToComplex();
                energy += Square(row[column].ToComplex());
            }

            taken += energy > before ? 1 : 0;
        }

        return (mixture, energy / Math.Max(taken, 1));
    }

    /// <summary>The commonest k + k′ among the pairs that look conjugate; null if none does.</summary>
    private static int? LikeliestNeuronCount(IReadOnlyList<int> helices, Complex[] mixture)
    {
        // Conjugates have the same key, so they end up side by side.
        double[] keys = Array.ConvertAll(mixture, value => value.Real + 0.618 * Math.Abs(value.Imaginary));
        int[] order = [.. Enumerable.Range(0, keys.Length)];
        Array.Sort(keys, order);
        var votes = new Dictionary<int, int>();
        for (int at = 1; at < order.Length; at++)
        {
            var (first, second) = (order[at - 1], order[at]);
            double mismatch = Square(mixture[first] - Complex.Conjugate(mixture[second]));
            if (mismatch < 100 * Tolerance * Square(mixture[first]))
            {
                int sum = helices[first] + helices[second];
                votes[sum] = votes.GetValueOrDefault(sum) + 1;
            }
        }

        return votes.Count > 0 ? votes.MaxBy(vote => vote.Value).Key : null;
    }

    [MethodImpl(Hot)]
    private static bool AreConjugate(FingerprintSet fingerprints, int[] lower, int[] upper, double rowEnergy)
    {
        var row = new ComplexSingle[fingerprints.Columns];
        for (int trial = 0; trial < fingerprints.Count; trial++)
        {
            fingerprints.ReadFinite(trial, 0, row);
            double mismatch = 0, energy = 0;
            for (int pair = 0; pair < lower.Length; pair++)
            {
                var value = row[lower[pair]].ToComplex();
                mismatch += Square(value - Complex.Conjugate(row[upper[pair]].ToComplex()));
                energy += Square(value);
            }

            if (mismatch > Tolerance * Math.Max(energy, rowEnergy))
            {
                return false;
            }
        }

        return true;
    }

    [MethodImpl(Inline)]
    private static double Square(Complex value) => value.Real * value.Real + value.Imaginary * value.Imaginary;
}
