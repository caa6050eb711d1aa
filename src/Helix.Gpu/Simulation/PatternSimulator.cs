using Helix.Gpu.Kernels.Spikes;
using Helix.Gpu.Sampling;

namespace Helix.Gpu.Simulation;

/// <summary>A helix planted in every trial of a condition.</summary>
/// <param name="Helix">k.</param>
/// <param name="Shift">Its delay, as a share of the window.</param>
internal readonly record struct PlantedHelix(int Helix, double Shift = 0);

/// <summary>The paper's synthetic trials: random spikes, with partial, shifted and jittered helices by condition.</summary>
internal sealed record PatternSimulator
{
    public required int Neurons { get; init; }

    public required int Trials { get; init; }

    /// <summary>Conditions take equal runs of consecutive trials, unless they are <see cref="Interleaved"/>.</summary>
    public required IReadOnlyList<IReadOnlyList<PlantedHelix>> Conditions { get; init; }

    public double Duration { get; init; } = 1;

    /// <summary>Random spikes a second, for each neuron.</summary>
    public double Rate { get; init; } = 2;

    /// <summary>The chance that a neuron fires its spike of a planted helix.</summary>
    public double Share { get; init; } = 1;

    /// <summary>The standard deviation of a planted spike's time, in seconds. Spikes wrap round the window.</summary>
    public double Jitter { get; init; }

    public int Seed { get; init; }

    public long RandomSpikes => (long)Math.Round(Rate * Duration * Neurons);

    private int[]? ShuffledConditions { get; init; }

    public int ConditionOf(int trial) => ShuffledConditions?[trial] ?? (int)((long)trial * Conditions.Count / Trials);

    /// <summary>As many trials of each condition, in an order drawn by the seed.</summary>
    public PatternSimulator Interleaved()
    {
        int[] conditions = [.. Enumerable.Range(0, Trials).Select(ConditionOf)];
        new SeededRandom(Seed, 0, 2).Shuffle(conditions.AsSpan());
        return this with { ShuffledConditions = conditions };
    }

    /// <summary>Trials lie one window apart.</summary>
    public Window WindowOf(int trial) => new(2 * trial * Duration, (2 * trial + 1) * Duration);

    public long SpikeCount(int trial) => RandomSpikes + Planted(trial).LongCount();

    /// <summary>The trial's spikes: the planted ones, then the random ones.</summary>
    public IEnumerable<(double Time, int Position)> Spikes(int trial)
    {
        var window = WindowOf(trial);
        foreach (var (phase, position) in Planted(trial))
        {
            yield return (TimeAt(window, phase), position);
        }

        var random = new SeededRandom(Seed, trial, 0);
        for (long spike = 0; spike < RandomSpikes; spike++)
        {
            yield return (TimeAt(window, random.NextDouble()), 1 + random.Next(Neurons));
        }
    }

    // The end of the window has the phase of its start, and only the start is inside.
    private static double TimeAt(Window window, double phase)
    {
        double time = window.Start + (phase - Math.Floor(phase)) * window.Length;
        return window.Contains(time) ? time : window.Start;
    }

    private IEnumerable<(double Phase, int Position)> Planted(int trial)
    {
        var random = new SeededRandom(Seed, trial, 1);
        foreach (var (helix, shift) in Conditions[ConditionOf(trial)])
        {
            for (int position = 1; position <= Neurons; position++)
            {
                if (random.NextDouble() < Share)
                {
                    double jitter = Jitter > 0 ? random.NextGaussian() * Jitter / Duration : 0;
                    yield return (shift + jitter - (double)((long)helix * position % Neurons) / Neurons, position);
                }
            }
        }
    }
}
