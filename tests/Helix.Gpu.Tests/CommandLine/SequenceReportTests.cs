using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Helix.Gpu.Tests.Support;

namespace Helix.Gpu.Tests.CommandLine;

public sealed class SequenceReportTests : CommandTest
{
    private const int Neurons = 40, Members = 20, Trials = 30, TrialSeconds = 4;

    private string Spikes => In("spikes.csv");

    private string Results => In("report/results.h5");

    private string Page => File.ReadAllText(In("report/report.html"));

    private string[] FigureNames =>
        [.. Directory.GetFiles(In("report/figures"), "*.png").Select(path => Path.GetFileNameWithoutExtension(path)).Order()];

    private object[] WithTrials => ["--trials", In("trials.csv")];

    [Fact]
    public void TheReportHoldsWhatTheCommandFinds()
    {
        Plant(Members);
        var alone = Run(["sequences", Spikes, "--duration", 1, "--label", "side", "--seed", 2, "-o", Output, .. WithTrials]);
        var report = Analyze(["--duration", 1, "--label", "side", "--seed", 2, .. WithTrials]);

        var verdict = report["verdicts"]!["sequences"]!;
        Assert.Equal("yes", (string)verdict["answer"]!);
        Assert.Equal((double)alone["p"]!, (double)verdict["p"]!);
        Assert.Equal(report["verdicts"]!.AsObject().Count * (double)alone["p"]!, (double)verdict["p_corrected"]!);
        Assert.All(report["sequences"]!.AsObject(), entry => Assert.Equal(alone[entry.Key]?.ToJsonString(), entry.Value?.ToJsonString()));
        Assert.Equal(Read<long[]>("members/neuron"), Read<long[]>(Results, "sequences/members/neuron"));
        Assert.Equal(Read<long[]>("events/row"), Read<long[]>(Results, "sequences/events/row"));
        Assert.Contains("latencies count as a sequence", Page, StringComparison.Ordinal);
        Assert.Contains("sequence-fingerprint", FigureNames);

        // A later report without the search leaves none of it behind.
        var without = Analyze(WithTrials);
        Assert.Null(without["sequences"]);
        Assert.Null(without["verdicts"]!["sequences"]);
        Assert.DoesNotContain(FigureNames, name => name.StartsWith("sequence", StringComparison.Ordinal));
    }

    [Fact]
    public void ARecordingWithNoTrialsIsOnlySearched()
    {
        Plant(Members);
        AssertRefused("has no trials", "analyze", Spikes, "-o", In("report"));
        AssertRefused("--clusters", "analyze", Spikes, "--duration", 1, "--clusters", 2, "-o", In("report"));

        var report = Analyze("--duration", 1);
        Assert.Equal("sequences", Assert.Single(report["verdicts"]!.AsObject()).Key);
        Assert.Equal("yes", Answer(report));
        Assert.Equal(["sequence-fingerprint", "sequences"], FigureNames);
        Assert.Equal(report["sequences"]!.ToJsonString(), Analyze("--duration", 1, "--sliding", "4:4")["sequences"]!.ToJsonString());
    }

    [Fact]
    public void SlidingWindowsLeaveTheSearchToWholeTrials()
    {
        Plant(Members);
        string whole = Analyze(["--duration", 1, .. WithTrials])["sequences"]!.ToJsonString();
        Assert.Equal(whole, Analyze(["--duration", 1, "--sliding", "2:1", .. WithTrials])["sequences"]!.ToJsonString());
    }

    [Fact]
    public void NoiseIsNotFoundAndHasNoSortedFigure()
    {
        Plant(members: 0);
        Assert.Equal("not found", Answer(Analyze("--duration", 1, "--window", "0:120")));
        Assert.Empty(Read<double[]>(Results, "sequences/p"));
        Assert.Contains("sequences", FigureNames);
        Assert.DoesNotContain("sequence-fingerprint", FigureNames);
    }

    [Theory]
    [InlineData("0:10", "1-40", "16 times")]
    [InlineData("0:120", "1-7", "at least 8 neurons")]
    public void TooLittleDataCannotTell(string window, string neurons, string remedy)
    {
        Plant(Members);
        var report = Analyze("--duration", 1, "--window", window, "--neurons", neurons);
        Assert.Equal("cannot tell", Answer(report));
        Assert.Null(report["sequences"]);
        Assert.Contains(remedy, Errors, StringComparison.Ordinal);
    }

    [Fact]
    public void TheAdvisedMemoryIsEnoughForTheSearchToo()
    {
        Plant(Members);
        object[] options = ["--duration", 1, "--threads", 2, .. WithTrials];
        Assert.Equal(2, Status(["analyze", Spikes, "-o", In("report"), "--memory", "700K", .. options]));
        string advised = Regex.Matches(Errors, @"--memory (\w+) or more")[^1].Groups[1].Value;
        Assert.Equal("yes", Answer(Analyze(["--memory", advised, .. options])));
    }

    [Theory]
    [InlineData("0")]
    [InlineData("-1")]
    [InlineData("nan")]
    [InlineData("inf")]
    public void ASenselessDurationIsRefused(string duration) =>
        AssertRefused("--duration", "analyze", Repository.Sample, "--duration", duration, "-o", In("report"));

    private static string Answer(JsonNode report) => (string)report["verdicts"]!["sequences"]!["answer"]!;

    private JsonNode Analyze(params object[] options) => Run(["analyze", Spikes, "-o", In("report"), .. options]);

    /// <summary>Noise of 1 Hz, and in each trial one sequence of 1 s at a random time.</summary>
    private void Plant(int members)
    {
        var random = new Random(1);
        int[] order = [.. Enumerable.Range(1, Neurons)];
        random.Shuffle(order);
        var noise = Enumerable.Range(0, Neurons * Trials * TrialSeconds)
            .Select(_ => (Neuron: random.Next(1, Neurons + 1), Time: Trials * TrialSeconds * random.NextDouble()));
        var planted =
            from trial in Enumerable.Range(0, Trials)
            let start = TrialSeconds * trial + 0.5 + 2 * random.NextDouble()
            from place in Enumerable.Range(0, members)
            select (Neuron: order[place], Time: start + (place + 0.4 * random.NextDouble()) / members);
        var spikes = noise.Concat(planted).Select(spike => string.Join(',', Words(spike.Neuron, spike.Time)));
        File.WriteAllLines(Spikes, spikes.Prepend("neuron,time"));

        var trials = Enumerable.Range(0, Trials).Select(trial => $"{TrialSeconds * trial},{TrialSeconds * (trial + 1)},{trial % 2}");
        File.WriteAllLines(In("trials.csv"), trials.Prepend("start,stop,side"));
    }
}
