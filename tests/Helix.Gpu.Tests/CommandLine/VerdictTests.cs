using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Helix.Gpu.Tests.Support;

namespace Helix.Gpu.Tests.CommandLine;

public sealed class VerdictTests : CommandTest
{
    private string Page => File.ReadAllText(In("report/report.html"));

    [Fact]
    public void TheSampleGetsAYesAndNoWarning()
    {
        var summary = Analyze(Repository.Sample);
        Assert.Equal(["yes", "yes", "yes"], Answers(summary)[..3]);
        Assert.Empty(summary["warnings"]!.AsArray());
        var alone = Run("decode", Repository.Sample, "--label", "condition", "--method", "multiscale");
        Assert.All(summary["multiscale"]!.AsObject(), entry => Assert.Equal(alone[entry.Key]?.ToJsonString(), entry.Value?.ToJsonString()));
    }

    [Fact]
    public void NoiseSeldomGetsAYesOrASelectiveHelix()
    {
        JsonNode OnNoise(int seed)
        {
            Run("simulate", "--condition", "none", "--condition", "none", "--trials", 41, "--interleave", "--seed", seed, "-o", Input);
            return Analyze(Input);
        }

        // Each has a chance of up to 5 % in a report.
        JsonNode[] summaries = [.. Enumerable.Range(0, 6).Select(OnNoise)];
        Assert.InRange(summaries.Count(summary => Answers(summary).Any(answer => answer != "not found")), 0, 1);
        Assert.InRange(summaries.Count(summary => summary["selective_helices"]!.AsArray().Count > 0), 0, 1);
        Assert.InRange(summaries.Count(summary => (int)summary["significant_overall"]! > 0), 0, 1);
        Assert.Contains("balanced", Page, StringComparison.Ordinal);
    }

    [Fact]
    public void BlocksGiveNoVerdictUnlessTheyAreIgnored()
    {
        Run("simulate", "--neurons", 40, "--trials", 30, "-o", Input);
        Assert.Equal(["cannot tell", "cannot tell", "cannot tell"], Answers(Analyze(Input))[..3]);
        Assert.Contains("--blocks ignore", Errors, StringComparison.Ordinal);
        Assert.Equal(["yes", "yes", "yes"], Answers(Analyze(Input, "--blocks", "ignore"))[..3]);
    }

    [Fact]
    public void SlidingWindowsLeaveTheVerdictsToWholeTrials()
    {
        string whole = Analyze(Repository.Sample)["verdicts"]!.ToJsonString();
        Assert.Equal(whole, Analyze(Repository.Sample, "--sliding", "0.5:0.25")["verdicts"]!.ToJsonString());
        Assert.Contains("corrected for the search", Page, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(2, 4)]
    [InlineData(4, 3)]
    public void TooFewTrialsCannotTell(int trials, int unanswerable)
    {
        Run("simulate", "--neurons", 12, "--trials", trials, "--condition", 2, "--condition", 5, "--interleave", "-o", Input);

        // Coordination comes last. Two trials of a label can be swapped neuron by neuron, which is enough for its test.
        Assert.All(Answers(Analyze(Input))[..unanswerable], answer => Assert.Equal("cannot tell", answer));
        Assert.DoesNotMatch("NaN|∞|Infinity", Regex.Replace(Page, "base64,[^\"]*", ""));
    }

    [Fact]
    public void TrialsOnTheirOwnClocksDoNotOverlap()
    {
        var random = new Random(3);
        string Spike(int trial, int neuron) => $"{trial},{neuron},{0.2 + 0.4 * (trial % 2) + 0.1 * random.NextDouble()}";
        var spikes = Enumerable.Range(0, 30).SelectMany(trial => Enumerable.Range(1, 8).Select(neuron => Spike(trial, neuron)));
        File.WriteAllLines(In("spikes.csv"), spikes.Prepend("trial,neuron,time"));
        File.WriteAllLines(In("trials.csv"), Enumerable.Range(0, 30).Select(trial => $"{trial},{trial % 2}").Prepend("trial,condition"));
        string[] options = ["--trials", In("trials.csv"), "--window", "0:1"];
        Assert.Equal(1, (double)Run(["decode", In("spikes.csv"), "--label", "condition", .. options])["accuracy"]!);
        Transform(In("spikes.csv"), options);
        Assert.Equal(1, (double)Run("decode", Output, "--label", "condition")["accuracy"]!);
    }

    private static string[] Answers(JsonNode summary) => [.. summary["verdicts"]!.AsObject().Select(verdict => (string)verdict.Value!["answer"]!)];

    private JsonNode Analyze(string input, params object[] options) => Run(["analyze", input, "--label", "condition", "-o", In("report"), .. options]);
}
