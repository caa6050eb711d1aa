using Helix.Gpu.Sampling;

namespace Helix.Gpu.Analysis;

/// <summary>
/// Does an order match held-out spikes better than its mirror image does?
/// Synchrony, bursts and shared changes of rate match both alike.
/// </summary>
internal static class MirrorTest
{
    private const int BlockBins = 2 * SearchClock.BinsPerDuration;
    private const int Shuffles = 64;

    // No correction for the candidates leaves a p below 1 from so small a z, so it need not be lowered further.
    private const double Hopeless = 1;

    /// <summary>The difference over the larger of two estimates of its noise: from block to block, and from order to order.</summary>
    public static double Z(Pool heldOut, Peak[] template, Matcher matcher, SeededRandom random)
    {
        var (differences, energies) = Compare(heldOut, template, matcher);
        double difference = Sum(differences);
        double overTime = VarianceOverTime(differences, energies);
        if (!(overTime > 0))
        {
            return 0;
        }

        double z = difference / Math.Sqrt(overTime);
        return z <= Hopeless ? z : difference / Math.Sqrt(Math.Max(overTime, VarianceOverOrders(heldOut, template, matcher, ref random)));
    }

    /// <summary>Each block is expected to add to the difference in step with its energy; what it adds beyond that is noise.</summary>
    private static double VarianceOverTime(double[] differences, double[] energies)
    {
        const double Tiny = 1e-9;
        double difference = Sum(differences), energy = Sum(energies) + Tiny, variance = 0;
        for (int block = 0; block < differences.Length; block++)
        {
            double share = energies[block] / energy;
            double residual = differences[block] - difference * share;
            variance += residual * residual / Math.Max(1 - share, Tiny);
        }

        return variance;
    }

    private static double VarianceOverOrders(Pool heldOut, Peak[] template, Matcher matcher, ref SeededRandom random)
    {
        float[] lags = Array.ConvertAll(template, peak => peak.Lag);
        var shuffled = new Peak[template.Length];
        double variance = 0;
        for (int shuffle = 0; shuffle < Shuffles; shuffle++)
        {
            random.Shuffle<float>(lags);
            for (int member = 0; member < lags.Length; member++)
            {
                shuffled[member] = template[member] with { Lag = lags[member] };
            }

            double difference = Sum(Compare(heldOut, shuffled, matcher).Differences);
            variance += difference * difference / Shuffles;
        }

        return variance;
    }

    /// <summary>For each block: by how much the order's energy exceeds its mirror's, and by how much both exceed chance.</summary>
    private static (double[] Differences, double[] Energies) Compare(Pool pool, Peak[] template, Matcher matcher)
    {
        double[] differences = Energies(matcher.Match(pool, template), pool.Time);
        double[] energies = Energies(matcher.Match(pool, Array.ConvertAll(template, peak => peak with { Lag = -peak.Lag })), pool.Time);
        for (int block = 0; block < energies.Length; block++)
        {
            double forward = differences[block], mirrored = energies[block];
            differences[block] = forward - mirrored;
            energies[block] = Math.Max(forward + mirrored, 0);
        }

        return (differences, energies);
    }

    /// <summary>Σ(match² − 1) in each block.</summary>
    private static double[] Energies(ReadOnlySpan<float> match, BinSet time)
    {
        double[] energies = new double[(match.Length + BlockBins - 1) / BlockBins];
        byte[] holds = time.Holds;
        for (int block = 0; block < energies.Length; block++)
        {
            double energy = 0;
            for (int bin = block * BlockBins; bin < Math.Min(match.Length, (block + 1) * BlockBins); bin++)
            {
                energy += match[bin] * match[bin] - holds[bin];
            }

            energies[block] = energy;
        }

        return energies;
    }

    private static double Sum(double[] values)
    {
        double sum = 0;
        foreach (double value in values)
        {
            sum += value;
        }

        return sum;
    }
}
