using Helix.Gpu.Kernels.Simd;

namespace Helix.Gpu.Analysis;

/// <summary>Where a neuron fires around some events.</summary>
/// <param name="Row">Of a <see cref="Pool"/>; or the neuron, from 0, where all are fitted.</param>
/// <param name="Lag">In bins.</param>
/// <param name="Width">An index into <see cref="Pool.Radii"/>.</param>
/// <param name="Weight">Of a hit, in a match.</param>
/// <param name="Evidence">The log of the likelihood ratio against chance.</param>
internal readonly record struct Peak(int Row, float Lag, int Width, float Weight, float Evidence);

/// <summary>A template is the peaks of a sequence's members.</summary>
internal static class Template
{
    // A neuron tries many lags and widths. In noise, its chance of some evidence e is about this many times exp(−e).
    private const double Tries = 6;

    private const int FirstWidth = 2;
    private const int Leaders = 5;
    private const double LeastShareOfLeaders = 0.4;

    /// <summary>Reads a first template from a component's strongest neurons, which are the rows of its pool.</summary>
    public static Peak[] Of(Loading[] strongest)
    {
        double leading = 0;
        foreach (var loading in strongest.AsSpan(0, Leaders))
        {
            leading += loading.Value.Magnitude / Leaders;
        }

        int members = 0;
        Complex centre = 0;
        for (; members < strongest.Length && strongest[members].Value.Magnitude >= LeastShareOfLeaders * leading; members++)
        {
            centre += strongest[members].Value * strongest[members].Value.Magnitude;
        }

        var peaks = new Peak[members];
        for (int row = 0; row < members; row++)
        {
            var (_, value, scale) = strongest[row];
            double lag = (value * Complex.Conjugate(centre)).Phase / Math.Tau * ComponentKernels.Period;
            peaks[row] = new(row, (float)lag, FirstWidth, (float)value.Magnitude * scale, 0);
        }

        return peaks;
    }

    /// <summary>The evidence below which no peak is chosen.</summary>
    public static double LeastEvidence(double falseShare) => Math.Log(Tries / falseShare);

    /// <summary>The peaks that pass Benjamini and Hochberg's test, strongest first.</summary>
    /// <param name="peaks">Of some of the neurons; the others count as failing.</param>
    /// <param name="neurons">N.</param>
    /// <param name="falseShare">The false discovery rate.</param>
    /// <param name="least">So many are kept even if they fail.</param>
    public static Peak[] Choose(ReadOnlySpan<Peak> peaks, int neurons, double falseShare, int least = 0)
    {
        var ranked = SortedBy(peaks, peak => -peak.Evidence);
        int passed = ranked.Length;
        while (passed > least && !(ranked[passed - 1].Evidence > LeastEvidence(falseShare * passed / neurons)))
        {
            passed--;
        }

        return ranked[..passed];
    }

    /// <summary>
    /// By rising lag, less those that lie well outside the others and would not pass alone among N.
    /// False members fall at any lag, so that is where they gather, and one would stretch every event's window.
    /// </summary>
    public static Peak[] WithoutStrays(Peak[] members, int neurons, double falseShare)
    {
        const double OuterShare = 0.1, Margin = 0.2, SureShare = 0.02;
        var byLag = SortedBy(members, peak => peak.Lag);
        if (byLag.Length == 0)
        {
            return byLag;
        }

        int outer = (int)(OuterShare * byLag.Length);
        float early = byLag[outer].Lag, late = byLag[^(outer + 1)].Lag;
        double margin = Margin * (late - early);
        double sure = LeastEvidence(SureShare * falseShare / neurons);
        return Array.FindAll(byLag, peak => peak.Evidence > sure || (peak.Lag >= early - margin && peak.Lag <= late + margin));
    }

    /// <summary>Moves lag 0 to the members' weighted mean, and keeps every lag within a duration of it.</summary>
    public static Peak[] Centred(Peak[] peaks)
    {
        double moment = 0, mass = double.Epsilon;
        foreach (var peak in peaks)
        {
            moment += peak.Weight * peak.Weight * peak.Lag;
            mass += peak.Weight * peak.Weight;
        }

        float centre = (float)(moment / mass);
        const int Reach = SearchClock.BinsPerDuration;
        return Array.ConvertAll(peaks, peak => peak with { Lag = Math.Clamp(peak.Lag - centre, -Reach, Reach) });
    }

    public static Peak[] SortedBy(ReadOnlySpan<Peak> peaks, Func<Peak, float> key)
    {
        float[] keys = new float[peaks.Length];
        int[] order = new int[peaks.Length];
        for (int at = 0; at < peaks.Length; at++)
        {
            keys[at] = key(peaks[at]);
            order[at] = at;
        }

        Array.Sort(keys, order);
        var sorted = new Peak[peaks.Length];
        for (int at = 0; at < sorted.Length; at++)
        {
            sorted[at] = peaks[order[at]];
        }

        return sorted;
    }
}
