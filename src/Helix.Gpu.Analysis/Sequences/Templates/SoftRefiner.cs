using Helix.Gpu.Kernels.Simd;
using static Helix.Gpu.Kernels.Jit.Compile;

namespace Helix.Gpu.Analysis;

/// <summary>
/// Grows a faint template without deciding anything: every bin is an event, and every lag a neuron's own, with some weight.
/// That finds sequences under more background than the <see cref="Refiner"/> does, but synchrony can lead it astray.
/// </summary>
internal sealed class SoftRefiner(int clockBins)
{
    public const int BytesPerBin = (Refiner.Groups + 1) * sizeof(float);

    // A profile holds the lags from this one downwards, so that it lies along the clock from each spike.
    private const int LatestLag = 23;
    private const int Lags = 48;

    private const int Passes = 8;
    private const int Members = 24;
    private const float FirstSpread = 3;

    // Odds rise by e to this with each standard deviation. They are even at the two levels, which suit a neuron of the mean rate.
    private const float Steepness = 1.5f;
    private const float EvenEvent = 3, EvenLag = 4;
    private const float LargestExponent = 60;

    private readonly float[][] matches = [.. Enumerable.Range(0, Refiner.Groups).Select(_ => AlongClock(clockBins))];
    private readonly float[] eventWeights = AlongClock(clockBins);

    /// <summary>The few neurons that end up following the events best, as a template for the <see cref="Refiner"/>.</summary>
    public Peak[] Refine(Pool pool, Peak[] template)
    {
        Array.ForEach(matches, Array.Clear);
        Span<float> profile = stackalloc float[Lags];
        foreach (var peak in template)
        {
            FillWithBump(profile, peak);
            AddMatch(pool[peak.Row], profile, matches[peak.Row % Refiner.Groups]);
        }

        var peaks = new Peak[pool.Neurons.Length];
        float meanSpikes = (float)Enumerable.Range(0, peaks.Length).Average(row => pool[row].Length + 1);
        for (int turn = 0; turn < Passes * Refiner.Groups; turn++)
        {
            int group = turn % Refiner.Groups;
            Array.Clear(matches[group]);
            WeighEvents(matches, pool.Time, eventWeights);
            for (int row = group; row < peaks.Length; row += Refiner.Groups)
            {
                var train = pool[row];
                peaks[row] = Correlate(train, eventWeights, profile) with { Row = row };
                WeighLags(profile, train.Length + 1, meanSpikes);
                AddMatch(train, profile, matches[group]);
            }
        }

        return Template.SortedBy(peaks, peak => -peak.Evidence)[..Math.Min(Members, peaks.Length)];
    }

    /// <summary>Rounded up to whole registers.</summary>
    private static float[] AlongClock(int bins) => new float[(bins + Lags - 1) / Lags * Lags];

    private static void FillWithBump(Span<float> profile, Peak peak)
    {
        for (int at = 0; at < Lags; at++)
        {
            float away = (LatestLag - at - peak.Lag) / FirstSpread;
            profile[at] = peak.Weight * MathF.Exp(-0.5f * away * away);
        }
    }

    /// <summary>Each spike votes for the events that its neuron's profile points to. The profile loses its mean, so that rate alone wins no votes.</summary>
    [MethodImpl(Hot)]
    private static void AddMatch(ReadOnlySpan<int> train, Span<float> profile, float[] match)
    {
        float mean = 0;
        foreach (float weight in profile)
        {
            mean += weight / Lags;
        }

        for (int at = 0; at < Lags; at += Vector<float>.Count)
        {
            var votes = new Vector<float>(profile[at..]) - new Vector<float>(mean);
            foreach (int bin in train)
            {
                (new Vector<float>(match, bin - LatestLag + at) + votes).CopyTo(match, bin - LatestLag + at);
            }
        }
    }

    /// <summary>Fills a profile with how well each lag follows the events, in standard deviations, and returns the best.</summary>
    [MethodImpl(Hot)]
    private static Peak Correlate(ReadOnlySpan<int> train, float[] eventWeights, Span<float> profile)
    {
        float spikes = train.Length + 1;
        for (int at = 0; at < Lags; at += Vector<float>.Count)
        {
            var sum = Vector<float>.Zero;
            foreach (int bin in train)
            {
                sum += new Vector<float>(eventWeights, bin - LatestLag + at);
            }

            (sum / MathF.Sqrt(spikes)).CopyTo(profile[at..]);
        }

        int best = 0;
        for (int at = 1; at < Lags; at++)
        {
            best = profile[at] > profile[best] ? at : best;
        }

        return new(0, LatestLag - best, 0, Math.Max(0, profile[best]) / spikes, profile[best]);
    }

    /// <summary>Turns standard deviations into the chance of each lag, per spike. One spike an event stands out more in a quiet neuron.</summary>
    [MethodImpl(Hot)]
    private static void WeighLags(Span<float> profile, float spikes, float meanSpikes)
    {
        float quietness = Math.Clamp(MathF.Sqrt(meanSpikes / spikes), 0.5f, 2);
        float even = EvenLag * (1 + quietness) / 2;
        float allOdds = 1;
        foreach (ref float value in profile)
        {
            value = MathF.Exp(Math.Min(LargestExponent, Steepness * quietness * (value - even)));
            allOdds += value;
        }

        foreach (ref float value in profile)
        {
            value /= allOdds * spikes;
        }

        Matcher.Smooth(profile);
    }

    [MethodImpl(Hot)]
    private static void WeighEvents(float[][] matches, BinSet time, float[] weights)
    {
        Array.Clear(weights);
        foreach (float[] match in matches)
        {
            VectorMath.AddScaled<float>(weights, 1, match);
        }

        Standardise(weights, time);
        foreach (ref var values in MemoryMarshal.Cast<float, Vector<float>>(weights.AsSpan()))
        {
            var exponent = Vector.MaxNative(Steepness * (new Vector<float>(EvenEvent) - values), new(-LargestExponent));
            values = Vector<float>.One / (Vector<float>.One + Vector.Exp(Vector.MinNative(exponent, new(LargestExponent))));
        }

        Matcher.Smooth(weights);
        Standardise(weights, time);
    }

    /// <summary>To mean 0 and variance 1 within the time, and to 0 outside it.</summary>
    [MethodImpl(Hot)]
    private static void Standardise(Span<float> values, BinSet time)
    {
        double sum = 0, squares = 0;
        foreach (var (first, end) in time.Stretches)
        {
            foreach (float value in values[first..end])
            {
                sum += value;
                squares += (double)value * value;
            }
        }

        double mean = sum / time.Count;
        double variance = squares / time.Count - mean * mean;
        double scale = variance > 0 ? 1 / Math.Sqrt(variance) : 0;
        int done = 0;
        foreach (var (first, end) in time.Stretches)
        {
            values[done..first].Clear();
            foreach (ref float value in values[first..end])
            {
                value = (float)((value - mean) * scale);
            }

            done = end;
        }

        values[done..].Clear();
    }
}
