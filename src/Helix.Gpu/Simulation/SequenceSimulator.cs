using Helix.Gpu.Sampling;

namespace Helix.Gpu.Simulation;

/// <summary>A neuron of a planted sequence.</summary>
/// <param name="Neuron">Its id, from 1.</param>
/// <param name="Lag">Seconds from an event to its spike.</param>
internal readonly record struct PlantedMember(int Neuron, double Lag);

/// <summary>The truth that a search should find.</summary>
/// <param name="Members">By rising lag.</param>
/// <param name="Events">The times of lag 0, rising.</param>
internal sealed record PlantedSequence(PlantedMember[] Members, double[] Events);

/// <summary>What a continuous recording is drawn from. Times are in seconds.</summary>
internal sealed record SequenceRecipe
{
    public required int Neurons { get; init; }

    public required int Sequences { get; init; }

    /// <summary>Of each sequence. No neuron is in two.</summary>
    public required int Members { get; init; }

    /// <summary>Of the recording, which starts at 0.</summary>
    public required double Length { get; init; }

    /// <summary>Of one sequence.</summary>
    public required double Duration { get; init; }

    /// <summary>The mean time from one event of a sequence to its next; at least the duration.</summary>
    public required double Interval { get; init; }

    /// <summary>The mean over neurons of the random spikes a second.</summary>
    public required double Rate { get; init; }

    /// <summary>The chance that a member fires in an event.</summary>
    public required double Share { get; init; }

    /// <summary>The standard deviation of a planted spike's time.</summary>
    public required double Jitter { get; init; }

    public required int Seed { get; init; }

    public double ExpectedEvents => Sequences * Length / Interval;

    public double ExpectedSpikes => Rate * Length * Neurons + ExpectedEvents * Members * Share;
}

/// <summary>
/// A continuous recording: Poisson spikes at log-normal rates, with sequences planted among shuffled neurons.
/// Each neuron has its own random streams, so its spikes are drawn when they are asked for and never held.
/// </summary>
internal sealed class SequenceSimulator
{
    // The standard deviation of the rates' logarithm.
    private const double RateSpread = 0.5;

    private readonly Dictionary<int, (double Lag, double[] Events)> partOfNeuron = [];

    public SequenceSimulator(SequenceRecipe recipe)
    {
        Recipe = recipe;
        int[] shuffled = [.. Enumerable.Range(1, recipe.Neurons)];
        RandomFor(Draw.Order, 0).Shuffle(shuffled.AsSpan());
        Planted = [.. shuffled.Chunk(recipe.Members).Take(recipe.Sequences).Select(Plant)];
        foreach (var (members, events) in Planted)
        {
            foreach (var (neuron, lag) in members)
            {
                partOfNeuron.Add(neuron, (lag, events));
            }
        }
    }

    private enum Draw
    {
        Order,
        Lags,
        Events,
        Background,
        Joining,
    }

    public SequenceRecipe Recipe { get; }

    public IReadOnlyList<PlantedSequence> Planted { get; }

    /// <summary>One neuron's spike times, rising.</summary>
    public IEnumerable<double> Spikes(int neuron)
    {
        var planted = PlantedSpikes(neuron);
        int nextPlanted = 0;
        var random = RandomFor(Draw.Background, neuron);
        double rate = Recipe.Rate * Math.Exp(RateSpread * random.NextGaussian() - RateSpread * RateSpread / 2);
        double time = rate > 0 ? NextExponential(ref random) / rate : Recipe.Length;
        for (; time < Recipe.Length; time += NextExponential(ref random) / rate)
        {
            while (nextPlanted < planted.Count && planted[nextPlanted] < time)
            {
                yield return planted[nextPlanted++];
            }

            yield return time;
        }

        while (nextPlanted < planted.Count)
        {
            yield return planted[nextPlanted++];
        }
    }

    private static double NextExponential(ref SeededRandom random) => -Math.Log(1 - random.NextDouble());

    private SeededRandom RandomFor(Draw draw, int index) => new(Recipe.Seed, index, (long)draw);

    private PlantedSequence Plant(int[] neurons, int sequence)
    {
        var random = RandomFor(Draw.Lags, sequence);
        double[] lags = Array.ConvertAll(neurons, _ => random.NextDouble() * Recipe.Duration);
        Array.Sort(lags);
        return new([.. neurons.Zip(lags, (neuron, lag) => new PlantedMember(neuron, lag))], DrawEvents(sequence));
    }

    /// <summary>An exponential pause comes before each event, so two events of one sequence never overlap.</summary>
    private double[] DrawEvents(int sequence)
    {
        var random = RandomFor(Draw.Events, sequence);
        double meanPause = Recipe.Interval - Recipe.Duration;
        List<double> events = [];
        double start = meanPause * NextExponential(ref random);
        while (start + Recipe.Duration <= Recipe.Length)
        {
            events.Add(start);
            start += Recipe.Duration + meanPause * NextExponential(ref random);
        }

        return [.. events];
    }

    /// <summary>Rising. A spike that the jitter moves out of the recording is lost.</summary>
    private List<double> PlantedSpikes(int neuron)
    {
        List<double> times = [];
        if (!partOfNeuron.TryGetValue(neuron, out var part))
        {
            return times;
        }

        var random = RandomFor(Draw.Joining, neuron);
        foreach (double start in part.Events)
        {
            bool joins = random.NextDouble() < Recipe.Share;
            double time = start + part.Lag + Recipe.Jitter * random.NextGaussian();
            if (joins && time >= 0 && time < Recipe.Length)
            {
                times.Add(time);
            }
        }

        times.Sort();
        return times;
    }
}
