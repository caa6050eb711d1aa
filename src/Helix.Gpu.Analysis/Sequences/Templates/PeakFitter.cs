using Helix.Gpu.Kernels.Simd;
using static Helix.Gpu.Kernels.Jit.Compile;

namespace Helix.Gpu.Analysis;

/// <summary>Finds the lag and width at which each neuron best follows some events. It holds scratch memory, so each thread has its own.</summary>
internal sealed class PeakFitter
{
    public const int Bytes = Pool.MostNeurons * (Cells + Offsets) * sizeof(float);

    private const int Reach = SearchClock.BinsPerDuration;
    private const int Lags = 2 * Reach + 1;

    // Spikes up to this far from an event can hit some lag.
    private const int SpikeReach = Reach + Pool.WidestRadius;
    private const int Offsets = 2 * SpikeReach + 1;

    // Hits start and end up to a radius beyond those offsets.
    private const int FirstLag = 2 * Pool.WidestRadius;
    private const int Starts = Offsets + FirstLag + 1;

    // Each width's lags fill whole registers.
    private const int PaddedLags = 80;
    private const int Cells = Pool.Widths * PaddedLags;

    // Where few events have a lag inside the time, chance is not taken to be less than this share of the usual.
    private const float LeastCover = 0.25f;

    private readonly float[] hitShares = new float[Pool.MostNeurons * Cells];
    private readonly int[] spikeCounts = new int[Pool.MostNeurons * Offsets];
    private readonly int[] hitStarts = new int[Pool.Widths * Starts];
    private readonly float[] allHitShares = new float[Cells];
    private readonly float[] allChances = new float[Pool.Widths];
    private readonly float[] cover = new float[Cells];

    /// <summary>Fits the rows first, first + stride and so on, each into its own place.</summary>
    public void Fit(Pool pool, int[] events, int first, int stride, Span<Peak> peaks)
    {
        Array.Clear(allHitShares);
        Array.Clear(allChances);
        MeasureCover(pool.Time, events);
        for (int row = first; row < pool.Neurons.Length; row += stride)
        {
            var counts = spikeCounts.AsSpan(row * Offsets, Offsets);
            CountSpikes(pool[row], events, counts);
            ShareHits(counts, events.Length, row);
            for (int width = 0; width < Pool.Widths; width++)
            {
                allChances[width] += pool.Chance(row, width);
            }
        }

        for (int row = first; row < pool.Neurons.Length; row += stride)
        {
            peaks[row] = events.Length == 0 ? new(row, 0, 0, 0, 0) : BestPeak(pool, row, events.Length);
        }
    }

    /// <summary>Kullback and Leibler's, between two coins.</summary>
    private static float Divergence(float seen, float chance)
    {
        float ofMisses = seen < 1 ? (1 - seen) * MathF.Log((1 - seen) / (1 - chance)) : 0;
        return seen * MathF.Log(seen / chance) + ofMisses;
    }

    /// <summary>For each lag, the share of the events that have it inside the time.</summary>
    [MethodImpl(Hot)]
    private void MeasureCover(BinSet time, int[] events)
    {
        Span<int> inside = stackalloc int[Offsets];
        inside.Clear();
        foreach (int bin in events)
        {
            var holds = time.Holds.AsSpan(bin - SpikeReach, Offsets);
            for (int offset = 0; offset < Offsets; offset++)
            {
                inside[offset] += holds[offset];
            }
        }

        Array.Fill(cover, 1);
        for (int width = 0; width < Pool.Widths; width++)
        {
            int radius = Pool.Radii[width];
            for (int lag = 0; lag < Lags; lag++)
            {
                float total = 0;
                foreach (int count in inside.Slice(lag + Pool.WidestRadius - radius, 2 * radius + 1))
                {
                    total += count;
                }

                cover[width * PaddedLags + lag] = Math.Max(LeastCover, total / (2 * radius + 1) / Math.Max(1, events.Length));
            }
        }
    }

    /// <summary>Counts the neuron's spikes at each offset from the events, and for each width where their hits start.</summary>
    [MethodImpl(Hot)]
    private void CountSpikes(ReadOnlySpan<int> train, int[] events, Span<int> counts)
    {
        Array.Clear(hitStarts);
        counts.Clear();
        ref int starts = ref hitStarts[Pool.WidestRadius];
        int next = 0;
        foreach (int bin in events)
        {
            int origin = bin - SpikeReach;
            while (next < train.Length && train[next] < origin)
            {
                next++;
            }

            for (int at = next, previous = -Offsets; at < train.Length && train[at] - origin < Offsets; at++)
            {
                int offset = train[at] - origin;
                counts[offset]++;
                Unsafe.Add(ref starts, 0 * Starts + Pool.HitStart(offset, previous, Pool.Radii[0]))++;
                Unsafe.Add(ref starts, 1 * Starts + Pool.HitStart(offset, previous, Pool.Radii[1]))++;
                Unsafe.Add(ref starts, 2 * Starts + Pool.HitStart(offset, previous, Pool.Radii[2]))++;
                Unsafe.Add(ref starts, 3 * Starts + Pool.HitStart(offset, previous, Pool.Radii[3]))++;
                previous = offset;
            }
        }
    }

    /// <summary>The share of the events that the neuron hits at each width and lag: the hits that have started, less those that have ended.</summary>
    [MethodImpl(Hot)]
    private void ShareHits(ReadOnlySpan<int> counts, int events, int row)
    {
        float perEvent = 1f / Math.Max(1, events);
        for (int width = 0; width < Pool.Widths; width++)
        {
            // A hit ends a radius after its spike.
            var changes = hitStarts.AsSpan(width * Starts, Starts);
            var ends = changes.Slice(Pool.WidestRadius + Pool.Radii[width] + 1, Offsets);
            for (int offset = 0; offset < Offsets; offset++)
            {
                ends[offset] -= counts[offset];
            }

            int open = 0;
            foreach (int change in changes[..FirstLag])
            {
                open += change;
            }

            var shares = hitShares.AsSpan(row * Cells + width * PaddedLags, Lags);
            var changesByLag = changes.Slice(FirstLag, Lags);
            for (int lag = 0; lag < Lags; lag++)
            {
                open += changesByLag[lag];
                shares[lag] = open * perEvent;
            }
        }

        VectorMath.AddScaled<float>(allHitShares, 1, hitShares.AsSpan(row * Cells, Cells));
    }

    [MethodImpl(Hot)]
    private Peak BestPeak(Pool pool, int row, int events)
    {
        Span<float> chances = stackalloc float[PaddedLags];
        Peak best = new(row, 0, 0, 0, 0);
        for (int width = 0; width < Pool.Widths; width++)
        {
            var shares = hitShares.AsSpan(row * Cells + width * PaddedLags, PaddedLags);
            int lag = MostSurprisingLag(shares, pool.Chance(row, width), width, chances);
            float seen = shares[lag], chance = chances[lag];
            float evidence = seen > chance ? events * Divergence(seen, chance) : 0;
            if (evidence > best.Evidence)
            {
                best = new(row, lag - Reach, width, (seen - chance) / MathF.Sqrt(chance * (1 - chance)), evidence);
            }
        }

        return best.Evidence > 0 ? best with { Lag = MeanOffset(best) } : best;
    }

    /// <summary>Chance rises at a lag as far as the other neurons' hits do, so that a shared change of rate makes no members.</summary>
    [MethodImpl(Hot)]
    private int MostSurprisingLag(ReadOnlySpan<float> shares, float usualChance, int width, Span<float> chances)
    {
        Span<float> surprises = stackalloc float[PaddedLags];
        float logOfMiss = MathF.Log(1 - usualChance);
        float perOthersChance = 1 / Math.Max(allChances[width] - usualChance, usualChance);
        for (int lag = 0; lag < PaddedLags; lag += Vector<float>.Count)
        {
            int cell = width * PaddedLags + lag;
            var seen = new Vector<float>(shares[lag..]);
            var others = new Vector<float>(allHitShares, cell) - seen;
            var rise = Vector.MaxNative(others * perOthersChance, new(cover, cell));
            var chance = Vector<float>.One - Vector.Exp(rise * logOfMiss);
            chance = Vector.MinNative(Vector.MaxNative(chance, new(LeastCover * usualChance)), new(Pool.MostChance));
            chance.CopyTo(chances[lag..]);
            ((seen - chance) / Vector.SquareRoot(chance * (Vector<float>.One - chance))).CopyTo(surprises[lag..]);
        }

        int best = 0;
        float greatest = surprises[0];
        for (int lag = 1; lag < Lags; lag++)
        {
            if (surprises[lag] > greatest)
            {
                greatest = surprises[lag];
                best = lag;
            }
        }

        return best;
    }

    /// <summary>Of the spikes that make a peak, which places it to less than a bin.</summary>
    private float MeanOffset(Peak peak)
    {
        int radius = Pool.Radii[peak.Width];
        float moment = 0, total = 0;
        for (int lag = (int)peak.Lag - radius; lag <= (int)peak.Lag + radius; lag++)
        {
            int count = spikeCounts[peak.Row * Offsets + SpikeReach + lag];
            moment += (float)count * lag;
            total += count;
        }

        return moment / total;
    }
}
