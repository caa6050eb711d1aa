using System.Text.Json.Nodes;
using Helix.Gpu.Tests.Support;

namespace Helix.Gpu.Tests.CommandLine;

public sealed class SimulatedSequenceTests : CommandTest
{
    private static string Sample => Path.Combine(Repository.Root, "data-samples", "two-sequences.h5");

    [Fact]
    public void WithoutNoiseTheSpikesAreTheStatedTruth()
    {
        var summary = Simulate("--sequences", 2, "--rate", 0, "--share", 1, "--jitter", 0, "--duration", 0.5);
        var expected = PlantedSpikes();
        double[][] spikes = SpikesOfNeurons();
        Assert.Equal(60, expected.Count);
        Assert.All(spikes.Index(), unit => Assert.Equal(expected.GetValueOrDefault(unit.Index + 1, []), unit.Item));
        Assert.Equal(spikes.Sum(times => times.Length), (int)summary["spikes"]!);
        Assert.Equal(Read<double[]>("planted_events/time").Length, (int)summary["events"]!);
        Assert.Equal(2, (int)summary["sequences"]!);

        int[] firstMembers = Read<int[]>("planted_members/neuron")[..30];
        double[] firstLags = Read<double[]>("planted_members/lag")[..30];
        Assert.NotEqual(firstMembers.Order(), firstMembers);
        Assert.Equal(firstLags.Order(), firstLags);
        Assert.InRange(firstLags[^1] - firstLags[0], 0.4, 0.5);
    }

    [Fact]
    public void EventsComeAtTheIntervalAndMembersJoinWithTheShareAndJitter()
    {
        Simulate("--sequences", 1, "--rate", 0, "--share", 0.5, "--jitter", 0.02, "--length", 2000, "--interval", 4);
        double[] events = Read<double[]>("planted_events/time");
        double[] intervals = [.. events.Zip(events[1..], (earlier, later) => later - earlier)];
        Assert.InRange(intervals.Average(), 3.6, 4.4);
        Assert.InRange(intervals.Min(), 1, 1.1);

        double[][] spikes = SpikesOfNeurons();
        double[] errors =
        [
            .. PlantedSpikes().SelectMany(member => spikes[member.Key - 1].Select(time => member.Value.Min(due => Math.Abs(time - due)))),
        ];
        Assert.InRange(errors.Length / (30.0 * events.Length), 0.48, 0.52);
        Assert.InRange(Math.Sqrt(errors.Average(error => error * error)), 0.019, 0.021);
    }

    [Fact]
    public void NoSequencesLeavesBackgroundAtLogNormalRates()
    {
        Simulate("--sequences", 0, "--neurons", 1000, "--rate", 3, "--length", 100);
        double[] rates = Array.ConvertAll(SpikesOfNeurons(), times => times.Length / 100.0);
        double meanLog = rates.Average(Math.Log);
        Assert.InRange(rates.Average(), 2.85, 3.15);
        Assert.InRange(Math.Sqrt(rates.Average(rate => Math.Pow(Math.Log(rate) - meanLog, 2))), 0.46, 0.54);
        Assert.Empty(Read<int[]>("planted_members/neuron"));
        Assert.Equal(1000, (int)Run("info", Output)["neurons"]!);
    }

    [Fact]
    public void SpikesRiseAndStayInsideTheRecording()
    {
        Simulate("--sequences", 3, "--jitter", 10, "--length", 30);
        Assert.All(SpikesOfNeurons(), times => Assert.Equal(times.Order(), times));
        Assert.All(Read<double[]>("units/spike_times"), time => Assert.InRange(time, 0, 30));
    }

    [Fact]
    public void ARecordingWithNoSpikesCanBeRead()
    {
        Simulate("--sequences", 0, "--rate", 0);
        Assert.Equal(0, (int)Run("info", Output)["spikes"]!);
    }

    [Fact]
    public void TheSampleIsWhatSimulateWrites()
    {
        object[] recipe = ["--sequences", 2, "--neurons", 80, "--members", 25, "--length", 200];
        Simulate(recipe);
        Assert.True((bool)ReadProvenance(Output)["synthetic"]!);
        Assert.Equal(Read<long[]>(Sample, "units/spike_times_index"), Read<long[]>("units/spike_times_index"));
        Assert.Equal(Read<int[]>(Sample, "planted_members/neuron"), Read<int[]>("planted_members/neuron"));

        // The last bit of a logarithm depends on the platform.
        double[] times = Read<double[]>("units/spike_times");
        Assert.Equal(Read<double[]>(Sample, "units/spike_times"), times, (kept, made) => Math.Abs(kept - made) < 1e-9);

        Simulate([.. recipe, "--seed", 1]);
        Assert.NotEqual(Read<int[]>(Sample, "planted_members/neuron"), Read<int[]>("planted_members/neuron"));
    }

    [Fact]
    public void TheSampleIsReadAsAContinuousRecording()
    {
        int spikes = Read<double[]>(Sample, "units/spike_times").Length;
        Assert.Equal(spikes, (int)Run("transform", Sample, "--window", "0:200", "-o", Output)["spikes"]!);
    }

    [Fact]
    public void InfoProposesASearchAtThePlantedDuration()
    {
        Simulate("--sequences", 1, "--duration", 0.25, "--length", 20);
        string proposed = (string)Run("info", Output)["try"]!;
        Assert.StartsWith("helix sequences ", proposed, StringComparison.Ordinal);
        Assert.Contains("--duration 0.25", proposed, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("--trials does not apply", "--sequences", "1", "--trials", "5")]
    [InlineData("--condition does not apply", "--sequences", "1", "--condition", "2")]
    [InlineData("--interleave does not apply", "--sequences", "0", "--interleave")]
    [InlineData("--length does not apply", "--length", "10")]
    [InlineData("--members does not apply", "--members", "10")]
    [InlineData("--interval does not apply", "--interval", "10")]
    [InlineData("--sequences is '-1'", "--sequences", "-1")]
    [InlineData("need 180 neurons", "--sequences", "6")]
    [InlineData("--interval is '0.5'", "--sequences", "1", "--interval", "0.5")]
    [InlineData("Raise --length", "--sequences", "1", "--length", "3")]
    [InlineData("events", "--sequences", "1", "--duration", "1e-6")]
    [InlineData("spikes", "--sequences", "0", "--rate", "1e4", "--length", "1e6")]
    public void OptionsThatDoNotFitAreRefused(string naming, params string[] options) =>
        AssertRefused(naming, ["simulate", "-o", Output, .. options]);

    private JsonNode Simulate(params object[] options) => Run(["simulate", "-o", Output, .. options]);

    private double[][] SpikesOfNeurons()
    {
        double[] times = Read<double[]>("units/spike_times");
        long[] ends = Read<long[]>("units/spike_times_index");
        return [.. ends.Prepend(0).Zip(ends, (first, end) => times[(int)first..(int)end])];
    }

    /// <summary>When each member is due to fire, by the file's own account.</summary>
    private Dictionary<int, double[]> PlantedSpikes()
    {
        var events = Read<int[]>("planted_events/sequence").Zip(Read<double[]>("planted_events/time"));
        var eventsOfSequence = events.ToLookup(planted => planted.First, planted => planted.Second);
        int[] sequences = Read<int[]>("planted_members/sequence");
        double[] lags = Read<double[]>("planted_members/lag");
        return Read<int[]>("planted_members/neuron").Index().ToDictionary(
            member => member.Item,
            member => eventsOfSequence[sequences[member.Index]].Select(start => start + lags[member.Index]).ToArray());
    }
}
