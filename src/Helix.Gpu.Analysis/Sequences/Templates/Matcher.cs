using static Helix.Gpu.Kernels.Jit.Compile;

namespace Helix.Gpu.Analysis;

/// <summary>Slides templates along the clock. It holds scratch memory, so each thread has its own.</summary>
internal sealed class Matcher(int clockBins)
{
    public const int BytesPerBin = sizeof(double) + sizeof(float);

    // Two events are more than half a duration apart.
    private const int Apart = SearchClock.BinsPerDuration / 2;

    // A peak under half as high as the best tenth is a fragment, or another sequence with some of the same neurons.
    private const double StrongQuantile = 0.9, LeastShareOfStrong = 0.5;

    // A hit is a run of bins, so it is kept as the changes at its two ends.
    private readonly double[] changes = new double[clockBins];
    private readonly float[] match = new float[clockBins];

    /// <summary>At each bin, the members' weighted hits at their lags from it, as standard deviations above chance. Valid until the next call.</summary>
    [MethodImpl(Hot)]
    public Span<float> Match(Pool pool, ReadOnlySpan<Peak> template)
    {
        double variance = 0;
        foreach (var peak in template)
        {
            double chance = pool.Chance(peak.Row, peak.Width);
            variance += (double)peak.Weight * peak.Weight * chance * (1 - chance);
            int lag = (int)MathF.Round(peak.Lag);
            AddHits(pool[peak.Row], lag, Pool.Radii[peak.Width], peak.Weight);
            foreach (var (first, end) in pool.Time.Stretches)
            {
                changes[first - lag] -= peak.Weight * chance;
                changes[end - lag] += peak.Weight * chance;
            }
        }

        double scale = variance > 0 ? 1 / Math.Sqrt(variance) : 0, level = 0;
        for (int bin = 0; bin < changes.Length; bin++)
        {
            level += changes[bin];
            changes[bin] = 0;
            match[bin] = (float)(level * scale);
        }

        return match;
    }

    /// <summary>The bins where a template matches best, and by more than a floor, in rising order.</summary>
    public int[] Events(Pool pool, ReadOnlySpan<Peak> template, float floor)
    {
        var heights = Match(pool, template);
        Smooth(heights);
        var summits = Summits(heights, pool.Time, floor);
        if (summits.Count == 0)
        {
            return [];
        }

        float[] sorted = [.. summits.ConvertAll(bin => match[bin])];
        Array.Sort(sorted);
        double least = LeastShareOfStrong * sorted[(int)(StrongQuantile * (sorted.Length - 1))];
        return [.. summits.FindAll(bin => match[bin] > least)];
    }

    /// <summary>Each value gives a quarter of itself to each neighbour, since a spike may fall just across a bin's edge.</summary>
    [MethodImpl(Hot)]
    public static void Smooth(Span<float> values)
    {
        float before = 0;
        for (int bin = 0; bin + 1 < values.Length; bin++)
        {
            float own = values[bin];
            values[bin] = 0.5f * own + 0.25f * (before + values[bin + 1]);
            before = own;
        }
    }

    [MethodImpl(Hot)]
    private static List<int> Summits(ReadOnlySpan<float> heights, BinSet time, float floor)
    {
        var summits = new List<int>();
        foreach (var (first, end) in time.Stretches)
        {
            for (int bin = first; bin < end; bin++)
            {
                if (heights[bin] > floor && IsHighest(heights, bin))
                {
                    summits.Add(bin);
                    bin += Apart;
                }
            }
        }

        return summits;
    }

    [MethodImpl(Inline)]
    private static bool IsHighest(ReadOnlySpan<float> heights, int bin)
    {
        for (int away = 1; away <= Apart; away++)
        {
            if (heights[bin + away] > heights[bin] || heights[bin - away] >= heights[bin])
            {
                return false;
            }
        }

        return true;
    }

    [MethodImpl(Inline)]
    private void AddHits(ReadOnlySpan<int> train, int lag, int radius, double weight)
    {
        int previous = 0;
        foreach (int bin in train)
        {
            changes[Pool.HitStart(bin, previous, radius) - lag] += weight;
            changes[bin + radius + 1 - lag] -= weight;
            previous = bin;
        }
    }
}
