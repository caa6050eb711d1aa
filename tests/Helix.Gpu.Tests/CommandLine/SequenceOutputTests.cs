using System.Text.RegularExpressions;
using Helix.Gpu.Tests.Support;
using Helix.Gpu.Workflows;
using static Helix.Gpu.Tests.Support.PlantedSequence;

namespace Helix.Gpu.Tests.CommandLine;

/// <summary>The tables and the figure of a search.</summary>
public sealed class SequenceOutputTests : CommandTest
{
    private static TestRecording Planted => PlantedSequence.Recording;

    private string Tables => In("tables");

    private string NeuronTable => Path.Combine(Tables, "neurons-0.csv");

    private string EventTable => Path.Combine(Tables, "events-0.csv");

    [Theory]
    [InlineData("continuous")]
    [InlineData("trial file")]
    [InlineData("separate clocks")]
    [InlineData("separate clocks with starts")]
    public void TheTablesMakeTheSequenceOneHelix(string kind)
    {
        object[] input = kind switch
        {
            "continuous" => [Planted.WriteNwb(Input)],
            "trial file" => [Planted.WriteTrialFile(Input)],
            "separate clocks" => [WriteSpikesByTrial(), "--window", $"0:{TrialSeconds}"],
            _ => [WriteSpikesByTrial(), "--trials", WriteStarts()],
        };
        Run(["sequences", .. input, "--duration", Duration, "-o", Output, "--tables", Tables]);
        Assert.Equal(kind != "separate clocks", Read<double[]>("events/time").All(time => time > FirstStart));

        var fingerprints = Transform((string)input[0], "--neurons", NeuronTable, "--trials", EventTable);
        Assert.Equal(MemberIds, Read<long[]>("neurons/id"));
        Assert.Equal(Onsets.Length, fingerprints.Length);
        Assert.All(fingerprints, row => Assert.Equal(MemberIds.Length - 1, row.Index().MaxBy(mu => mu.Item.Magnitude).Index + 1));
    }

    [Fact]
    public void ALabelStaysOneCellOfText()
    {
        Run(Search(Planted.WriteNwb(Input), "--label", "state"));
        Assert.EndsWith(",\"'=run, \"\"fast\"\"\"", File.ReadAllLines(EventTable)[1], StringComparison.Ordinal);
        Transform(Input, "--trials", EventTable);
        Assert.All(Read<string[]>("trials/state"), label => Assert.Equal("'=run, \"fast\"", label));
    }

    [Fact]
    public void WindowsInsideTrialsTakeTheirOwnTrialsSpikes()
    {
        Planted.WriteTrialFile(Input);
        string windows = In("windows.csv");
        File.WriteAllText(windows, "start,stop,stored_trial\n110,112,2\n111,114,2\n105,109,1\n");
        (Planted with { Starts = [110, 111, 105], Stops = [112, 114, 109] }).AssertFingerprints(Transform(Input, "--trials", windows));
        (Planted with { Starts = [110, 111, 112, 105, 106, 107], Stops = [112, 113, 114, 107, 108, 109] })
            .AssertFingerprints(Transform(Input, "--trials", windows, "--sliding", "2:1"));

        File.AppendAllText(windows, "110,112,2\n");
        AssertTransformRefused("Sort the rows", Input, "--trials", windows, "--sliding", "2:1");
        File.AppendAllText(windows, "110,112,30\n");
        AssertTransformRefused("from 0 to 29", Input, "--trials", windows);
    }

    [Fact]
    public void ARunReplacesOnlyWhatHelixWrote()
    {
        Run(Search(Planted.WriteNwb(Input)));
        AssertRefused("also an input", Search(Input, "--neurons", NeuronTable, "--force"));
        AssertRefused("would both write", "sequences", Input, "--duration", Duration, "--tables", Tables, "-o", EventTable);

        string others = Path.Combine(Tables, "events-7.csv");
        File.WriteAllText(others, "start,stop\n0,1\n");
        AssertRefused("--force", Search(Input));
        Run(Search(Noise.WriteNwb(Input), "--force"));
        Assert.Equal([others], Directory.GetFileSystemEntries(Tables));
    }

    [Theory]
    [InlineData("raster.png", "PNG")]
    [InlineData("raster.SVG", "<svg")]
    public void AFigureReplacesAnEarlierOneButNoOtherFile(string name, string signature)
    {
        string[] words = Words(Search(Planted.WriteNwb(Input), "--figure", In(name)));
        File.WriteAllText(In(name), "A picture that someone else made, and wants to keep.");
        AssertRefused("--force", words);
        Run([.. words, "--force"]);
        Noise.WriteNwb(Input);
        Run(words);
        Assert.Contains(signature, File.ReadAllText(In(name))[..200], StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("Reading")]
    [InlineData("Finding sequences")]
    [InlineData("Drawing")]
    public void AStoppedSearchWritesNothing(string stage)
    {
        using var recording = Workflows.Recording.Open(Planted.WriteNwb(Input));
        using var stop = new CancellationTokenSource();
        void StopAtTheStage(StageProgress progress)
        {
            if (progress.Stage == stage)
            {
                stop.Cancel();
            }
        }

        var settings = new SequencesSettings { Output = Output, Tables = Tables, Figure = In("raster.svg") };
        settings = settings with { Cancellation = stop.Token, OnProgress = StopAtTheStage };
        Assert.ThrowsAny<OperationCanceledException>(() => recording.Trials().Sequences(Duration, settings: settings));
        Assert.Equal([Input], Directory.GetFileSystemEntries(Folder));
    }

    [Theory]
    [InlineData("--trials none")]
    [InlineData("--trials none --events bursts --burst-sigma 0.002")]
    [InlineData("--label state")]
    public void TheAdvisedBudgetGivesTheSameResult(string options)
    {
        var words = Search(Planted.WriteNwb(Input), options.Split(' '));
        string unlimited = Run(words).ToJsonString();
        Assert.Equal(2, Status([.. words, "--memory", "1K"]));
        string advice = Regex.Match(Errors, @"--memory (\d+M)").Groups[1].Value;
        Assert.Equal(unlimited, Run([.. words, "--memory", advice]).ToJsonString());
    }

    private object[] Search(string input, params object[] options) =>
        ["sequences", input, "--duration", Duration, "-o", Output, "--tables", Tables, .. options];

    /// <summary>Each time counts from its trial's start. Trial 0 is silent, so only a table of trials knows it.</summary>
    private string WriteSpikesByTrial()
    {
        var lines =
            from unit in Planted.Units.Index()
            from time in unit.Item
            let trial = (int)((time - FirstStart) / Period)
            where trial > 0
            select FormattableString.Invariant($"{trial},{Planted.Ids[unit.Index]},{time - Starts[trial]}");
        File.WriteAllLines(In("spikes.csv"), ["trial,neuron,time", .. lines]);
        return In("spikes.csv");
    }

    private string WriteStarts()
    {
        var lines = Starts.Select((start, trial) => FormattableString.Invariant($"{trial},{start},{start + TrialSeconds}"));
        File.WriteAllLines(In("starts.csv"), ["trial,start,stop", .. lines]);
        return In("starts.csv");
    }
}
