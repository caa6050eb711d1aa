using Helix.Gpu.Simulation;
using Helix.Gpu.Workflows;

namespace Helix.Gpu.Tests.Analyses;

/// <summary>The whole search, on recordings whose truth is known.</summary>
public sealed class SequenceSearchTests
{
    private static readonly SequenceRecipe Usual = new()
    {
        Neurons = 100,
        Sequences = 2,
        Members = 30,
        Length = 150,
        Duration = 1,
        Interval = 5,
        Rate = 1,
        Share = 0.8,
        Jitter = 0.02,
        Seed = 1,
    };

    [Theory]
    [InlineData(100, 30, 2.5)]
    [InlineData(3000, 100, 1)]
    public void MembersLagsAndEventsAreRecovered(int neurons, int members, double rate)
    {
        var simulator = new SequenceSimulator(Usual with { Neurons = neurons, Members = members, Rate = rate });

        var found = Search(Trains(simulator)).Sequences;

        Assert.Equal(2, found.Count);
        foreach (var planted in simulator.Planted)
        {
            var lags = planted.Members.ToDictionary(member => member.Neuron + 1L, member => member.Lag);
            var match = found.MaxBy(sequence => sequence.Members.Count(member => lags.ContainsKey(member.Neuron)))!;
            double[] errors = [.. match.Members.Where(member => lags.ContainsKey(member.Neuron)).Select(member => member.Lag - lags[member.Neuron])];
            double offset = errors.Order().ElementAt(errors.Length / 2);
            int placed = errors.Count(error => Math.Abs(error - offset) < 0.05);
            int seen = planted.Events.Count(time => match.Events.Any(each => Math.Abs(each.Time + offset - time) < 0.1));
            Assert.InRange(2.0 * placed / (members + match.Members.Count), 0.85, 1);
            Assert.InRange(2.0 * seen / (planted.Events.Length + match.Events.Count), 0.9, 1);
        }
    }

    [Fact]
    public void SynchronyAndBurstsAreNoSequence()
    {
        int finds = 0;
        for (int seed = 0; seed < 12; seed++)
        {
            var random = new Random(seed);
            double[] volleys = [.. Enumerable.Range(0, 15).Select(_ => 60 * random.NextDouble())];
            IEnumerable<double> Burst(double time) => Enumerable.Range(0, random.Next(4)).Select(_ => time + 0.1 * random.NextDouble());
            var background = Trains(new(Usual with { Neurons = 40, Sequences = 0, Length = 60, Seed = seed }));
            finds += Search(Array.ConvertAll(background, train => train.Concat(volleys).SelectMany(Burst).ToArray())).Sequences.Count;
        }

        Assert.InRange(finds, 0, 1);
    }

    [Fact]
    public void AnOrderAcrossTwoTrialsIsNoSequence()
    {
        // Each trial ends with one volley and begins with another, so joining them would put one just before the other.
        double[] starts = [.. Enumerable.Range(0, 60).Select(trial => 10.0 * trial)];
        double[][] trains = [.. Enumerable.Range(0, 20).Select(neuron => Array.ConvertAll(starts, start => start + (neuron < 10 ? 3.85 : 0.15)))];
        var trials = new TrialSettings { Starts = starts, Stops = Array.ConvertAll(starts, start => start + 4) };

        Assert.Empty(Search(trains, trials).Sequences);
    }

    [Fact]
    public void ThreadsAndWidthsChangeNothing()
    {
        var trains = Trains(new(Usual with { Neurons = 2500, Members = 100, Length = 80 }));
        double[] Numbers(int threads, int bits)
        {
            var result = Search(trains, settings: new() { Threads = threads, SimdBits = bits });
            return [.. new[] { "p", "members/lag", "events/time" }.SelectMany(name => result.Data.Read<double>(name).ToArray())];
        }

        double[] alone = Numbers(1, 128);
        Assert.InRange(alone.Length, 100, 1000);
        Assert.Equal(alone, Numbers(3, 256));
    }

    [Fact]
    public void SilentAndIdenticalNeuronsGiveNoSequence()
    {
        double[] train = [.. Enumerable.Range(0, 50).Select(spike => 0.77 * spike)];
        double[][] trains = [.. Enumerable.Range(0, 12).Select(neuron => neuron < 6 ? train : [])];

        var result = Search(trains);

        Assert.Empty(result.Sequences);
        Assert.InRange(result.P, 0.05, 1);
    }

    private static double[][] Trains(SequenceSimulator simulator) =>
        [.. Enumerable.Range(0, simulator.Recipe.Neurons).Select(neuron => simulator.Spikes(neuron).ToArray())];

    private static SequencesResult Search(double[][] trains, TrialSettings? trials = null, SequencesSettings? settings = null)
    {
        using var recording = Recording.Of(trains);
        return recording.Trials(trials).Sequences(1, settings: settings);
    }
}
