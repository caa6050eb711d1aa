using System.Text.Json.Nodes;
using Helix.Gpu.Tests.Support;
using Helix.Gpu.Workflows;
using PureHDF;
using static Helix.Gpu.Tests.Support.PlantedSequence;

namespace Helix.Gpu.Tests.CommandLine;

/// <summary>What is searched, and how the findings are told.</summary>
public sealed class SequencesCommandTests : CommandTest
{
    private static readonly (string, object?)[] NoTrials =
        [("intervals/trials/start_time", null), ("intervals/trials/stop_time", null), ("intervals/trials/state", null)];

    private static TestRecording Planted => PlantedSequence.Recording;

    [Fact]
    public void TheFileHoldsIdsRowsAndTimesOnTheRecordingsClock()
    {
        var summary = Search(Planted.WriteNwb(Input), "--label", "state");
        var sequence = Assert.Single(summary["sequences"]!.AsArray())!;
        Assert.Equal(MemberIds, Read<long[]>("members/neuron"));
        Assert.Equal(MemberIds.Length, (int)sequence["neurons"]!);
        Assert.Equal([(double)sequence["p"]!], Read<double[]>("p"));
        AssertEventsAtOnsets();

        long[] rows = Read<long[]>("events/row");
        Assert.Equal(Onsets.Select(onset => (long)((onset - FirstStart) / Period)), rows);
        Assert.Equal(rows.Length, (int)sequence["events_by_label"]!["=run, \"fast\""]!);
        Assert.Equal(0, (int)sequence["events_by_label"]!["rest"]!);
        Assert.Equal(10 * TrialSeconds, (double)summary["seconds_by_label"]!["rest"]!, 9);
        Assert.Equal("NWB", ((string)ReadProvenance(Output)["input"]!["format"]!)[..3]);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void WithoutTrialsEverySpikeIsSearched(bool fileHasTrials)
    {
        var summary = fileHasTrials ? Search(Planted.WriteNwb(Input), "--trials", "none") : Search(Planted.WriteNwb(Input, NoTrials));
        Assert.Equal(Planted.Units.Sum(train => train.Length), (int)summary["spikes"]!);
        Assert.Null(summary["trials"]);
        AssertEventsAtOnsets();
        using var file = H5File.OpenRead(Output);
        Assert.False(file.LinkExists("events/row"));
    }

    [Fact]
    public void InvalidTimesAreCutOutOfAWholeRecording()
    {
        (string, object?)[] invalid =
        [
            ("intervals/invalid_times/start_time", new[] { 130.0, 120, 0 }),
            ("intervals/invalid_times/stop_time", new[] { 140.0, 135, 105 }),
        ];
        Planted.WriteNwb(Input, [.. NoTrials, .. invalid]);
        double[] times = [.. Planted.Units.SelectMany(train => train)];
        Assert.Equal(times.Count(time => time is (>= 105 and < 120) or >= 140), (int)Search(Input)["spikes"]!);
        Assert.Contains("invalid_times", Errors, StringComparison.Ordinal);
        Assert.Equal(times.Length, (int)Search(Input, "--keep-invalid")["spikes"]!);
    }

    [Fact]
    public void OverlappingTrialsAreSearchedOnceInTimeOrder()
    {
        double[] starts = [.. Enumerable.Reverse(Starts), Starts[3] + 1];
        double[] stops = [.. Enumerable.Reverse(Starts).Select(start => start + 2 * Period), Starts[3] + 2];
        var overlapping = Planted with { Starts = starts, Stops = stops, Columns = [] };
        foreach (string input in new[] { overlapping.WriteNwb(Input), overlapping.WriteTrialFile(In("trials.h5")) })
        {
            var summary = Search(input);
            Assert.Equal(Planted.Units.Sum(train => train.Length), (int)summary["spikes"]!);
            Assert.Equal((PlantedSequence.Trials + 1) * Period, (double)summary["seconds"]!, 9);
            AssertEventsAtOnsets();
        }
    }

    [SkippableFact]
    public void FindingNothingIsAnAnswer()
    {
        Assert.Equal(0, Status("sequences", Noise.WriteNwb(Input), "--duration", Duration, "-o", Output));
        Assert.Contains("No sequence was found", Printed, StringComparison.Ordinal);
        var data = ResultData.Open(Output);
        Assert.Equal(8, data.Names.Count);
        Assert.All(data.Names, name => Assert.True(data.Read<double>(name).IsEmpty));

        Skip.IfNot(Python.HasH5py, "Needs h5py.");
        string script = "import h5py, sys; f = h5py.File(sys.argv[1]); print(f['p'][:].shape, f['members/neuron'][:].shape)";
        Assert.Equal("(0,) (0,)\n", Child.Run([Python.Program, "-c", script, Output]));
    }

    [Fact]
    public void TheLibrarySearchesARecordingWithNoTrialsButDoesNotTransformIt()
    {
        using var recording = Workflows.Recording.Of(Planted.Units);
        var whole = recording.Trials();
        Assert.Equal((0, Neurons), (whole.Count, whole.NeuronIds.Count));
        var refusal = Assert.Throws<HelixInputException>(() => whole.Transform());
        Assert.Contains("has no trials to use", refusal.Message, StringComparison.Ordinal);

        var stages = new List<string>();
        var result = whole.Sequences(Duration, settings: new() { Threads = 1, OnProgress = progress => stages.Add(progress.Stage) });
        var sequence = Assert.Single(result.Sequences);
        Assert.Equal(MemberIds, sequence.Members.Select(member => Planted.Ids[member.Neuron - 1]));
        Assert.Equal(sequence.Events.Select(each => each.Time), result.Data.Read<double>("events/time").ToArray());
        Assert.Equal(["Reading", "Finding sequences"], stages.Distinct());
        Assert.Null(result.Output);

        Assert.Throws<HelixInputException>(() => whole.Sequences(Duration, settings: new() { Harmonic = 2 }));
        Assert.Throws<HelixInputException>(() => whole.Sequences(double.NaN));
    }

    [Theory]
    [InlineData("--sliding does not apply", "--sliding 1:1")]
    [InlineData("runs on the CPU", "--device cuda")]
    [InlineData("--helices is not an option", "--helices 2")]
    [InlineData(".png or .svg", "--figure raster.pdf")]
    [InlineData("without trials", "--trials none --label state")]
    [InlineData("at least 8 neurons", "--neurons 1000,997")]
    [InlineData("--duration", "--window 0:0.1")]
    [InlineData("No spike", "--time-offset 1000")]
    public void WhatCannotWorkIsRefusedAndLeavesNothing(string naming, string options) => AssertRefused(
        naming,
        ["sequences", Planted.WriteNwb(Input), "--duration", Duration, "-o", Output, "--tables", In("a/b"), .. options.Split(' ')]);

    [Fact]
    public void ResultsAreRefusedAsInputs()
    {
        Transform(Planted.WriteNwb(Input));
        AssertRefused("not spikes", "sequences", Output, "--duration", Duration, "-o", In("other.h5"));
        AssertTransformRefused("is a result (helix-sequences)", Repository.Fixture("sequences-v1.h5"));
    }

    [Fact]
    public void AFileOfVersionOneStillOpens()
    {
        var data = ResultData.Open(Repository.Fixture("sequences-v1.h5"));
        Assert.Equal("helix-sequences", data.Format);
        Assert.Equal(
            ["events/row", "events/sequence", "events/time", "members/lag", "members/neuron", "members/sequence", "members/width", "p"],
            data.Names);
        Assert.Equal([8, 7, 6, 5, 4, 3, 2, 1], data.Read<long>("members/neuron").ToArray());
    }

    private JsonNode Search(string input, params object[] options) =>
        Run(["sequences", input, "--duration", Duration, "-o", Output, .. options]);

    private void AssertEventsAtOnsets()
    {
        double firstLag = Read<double[]>("members/lag")[0];
        double[] times = Read<double[]>("events/time");
        Assert.Equal(Onsets.Length, times.Length);
        Assert.All(times.Zip(Onsets), pair => Assert.InRange(pair.First + firstLag - pair.Second, -0.05, 0.05));
    }
}
