using Helix.Gpu.IO.Containers.Tables;
using Helix.Gpu.IO.Recordings;
using Helix.Gpu.IO.Recordings.Sources;
using Helix.Gpu.Orchestration;
using Helix.Gpu.Tests.Support;

namespace Helix.Gpu.Tests.Batches;

/// <summary>Shards of recordings that are large enough to be searched.</summary>
public sealed class ShardReadingTests : CommandTest
{
    private const int SpikesEach = 270_000;

    // 60 trials of a second, one every two.
    private static readonly TestRecording Large = TestRecording.Random(6, 8, SpikesEach, 60);

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void AShardReadsLittleMoreThanItsShare(bool byNeuron)
    {
        const int Shards = 20;
        using var recording = new CountedRecording(byNeuron);
        var experiment = new Experiment(recording, new(new(Assert.Fail)));
        long inWindows = 0;
        for (int index = 0; index < Shards; index++)
        {
            recording.ValuesRead = 0;
            var share = ShardShare.TryPlan(experiment, new(index, Shards), default)!;
            using var source = experiment.OpenSource(Resources.Of(new() { Threads = 1 }), 0, null, default, share);
            inWindows += share.Trials.Sum(source.SpikeBound);
            Assert.InRange(recording.ValuesRead, 1, 1.5 * recording.SpikeCount / Shards);
        }

        Assert.Equal(Large.Batch().Times.Length, inWindows);
    }

    [Theory]
    [InlineData(3, "transform")]
    [InlineData(4, "transform --window -1:4 --sliding 0.5:0.02")]
    [InlineData(7, "transform --trials-where id<4")]
    [InlineData(3, "significance --null jitter --jitter 0.1 --surrogates 3")]
    public void MergedShardsAreTheUnshardedResult(int count, string command)
    {
        // Two trials are out of order.
        double[] starts = [.. Large.Starts[..30], 100, .. Large.Starts[31..50], 60, .. Large.Starts[51..]];
        var recording = Large with { Starts = starts, Stops = [.. starts.Select(start => start + 1)] };
        recording.WriteNwb(Input, ("intervals/trials/id", Enumerable.Range(0, starts.Length).ToArray()));
        AssertShardsGiveTheWhole(count, [.. command.Split(' '), Input]);
        Assert.NotNull(ReadProvenance(In("0.h5"))["shard"]!["input_files"]);
    }

    [Fact]
    public void SoAreThoseOfASortersFolder()
    {
        var spikes = InOrderOfTime();
        Npy.Write(In("sorted/spike_times.npy"), "<u8", Array.ConvertAll(spikes, spike => (ulong)(spike.Time * 30_000)));
        Npy.Write(In("sorted/spike_clusters.npy"), "<i4", Array.ConvertAll(spikes, spike => spike.Unit));
        AssertShardsGiveTheWhole(5, ["transform", In("sorted"), "--sample-rate", "30000", "--sliding", "1:0.5"]);
        Assert.NotNull(ReadProvenance(In("0.h5"))["shard"]!["input_files"]);
    }

    [Fact]
    public void DisorderThatTheSampleShowsOrThatHidesNothingIsOnlyAWarning()
    {
        WithUnit(times => Array.Reverse(times));
        Assert.Contains("out of order", AssertShardsGiveTheWhole(3, ["transform", Input]), StringComparison.Ordinal);
        WithUnit(times => Array.Reverse(times, 5000, 2));
        Assert.Contains("out of order", AssertShardsGiveTheWhole(3, ["transform", Input]), StringComparison.Ordinal);
        WithUnit(times => times[5000] = double.NaN);
        Assert.Contains("NaN", AssertShardsGiveTheWhole(3, ["transform", Input]), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(5000, 100.5, 0)]
    [InlineData(SpikesEach - 1, 0.5, 2)]
    [InlineData(SpikesEach / 2, 0.5, 1)]
    public void ASpikeThatAShardWouldMissStopsTheJob(int place, double time, int holder)
    {
        WithUnit(times => times[place] = time);
        AssertTransformRefused(ShardShare.ReadAllVariable, Input, "--shard", $"{holder}/3");
    }

    [Fact]
    public void ShardsThatReadAllMissNothing()
    {
        WithUnit(times => times[5000] = 100.5);
        var environment = new Dictionary<string, string> { [ShardShare.ReadAllVariable] = "1" };
        Child.Run([Repository.Program, "transform", Input, "--shard", "0/2", "-o", In("0.h5")], environment);
        Child.Run([Repository.Program, "transform", Input, "--shard", "1/2", "-o", In("1.h5")], environment);
        Run("merge", In("0.h5"), In("1.h5"), "-o", In("merged.h5"));
        Transform(Input);
        ShardTests.AssertSameResult(Output, In("merged.h5"));
    }

    [Fact]
    public void ACopyIsTheSameInputButOneChangedSpikeIsNot()
    {
        string[] merge = ["merge", In("0.h5"), In("1.h5"), "-o", Output];
        object[] second = ["transform", In("copy.h5"), "--shard", "1/2", "-o", In("1.h5"), "--resume"];
        Run("transform", Large.WriteNwb(Input), "--shard", "0/2", "-o", In("0.h5"));
        Large.WriteNwb(In("copy.h5"));
        Run(second);
        Run(merge);
        Assert.Equal(Read<long[]>(In("1.h5"), "trials/row").Length, (int)Run(second)["resumed_trials"]!);

        WithUnit(times => times[5000] = times[5001], In("copy.h5"));
        AssertRefused("no longer there", merge);
        Assert.Equal(0, (int)Run(second)["resumed_trials"]!);
        AssertRefused("another input", merge);
    }

    private static (double Time, int Unit)[] InOrderOfTime() =>
        [.. Large.Units.SelectMany((times, unit) => times.Select(time => (time, unit))).OrderBy(spike => spike.time)];

    private void WithUnit(Action<double[]> change, string? path = null)
    {
        double[] times = [.. Large.Units[0]];
        change(times);
        (Large with { Units = [times, .. Large.Units[1..]] }).WriteNwb(path ?? Input);
    }

    /// <summary>Returns the shards' warnings.</summary>
    private string AssertShardsGiveTheWhole(int count, string[] job)
    {
        string warnings = "";
        string[] parts = [.. Enumerable.Range(0, count).Select(index => In($"{index}.h5"))];
        for (int index = 0; index < count; index++)
        {
            Run([.. job, "--shard", $"{index}/{count}", "-o", parts[index]]);
            warnings += Errors;
        }

        Run(["merge", .. parts, "-o", Output]);
        Run([.. job, "-o", In("whole.h5")]);
        ShardTests.AssertSameResult(In("whole.h5"), Output);
        return warnings;
    }

    private sealed class CountedRecording(bool byNeuron) : RawRecording("counted")
    {
        private readonly (double Time, int Unit)[] stored =
            byNeuron ? [.. Large.Units.SelectMany((times, unit) => times.Select(time => (time, unit)))] : InOrderOfTime();

        public long ValuesRead { get; set; }

        public override string Format => "counted";

        public override long[] NeuronIds => Large.Ids;

        public override Table NeuronColumns { get; } = new("counted", Large.Ids.Length);

        public override long SpikeCount => stored.Length;

        public override long ReaderBytes => 0;

        public override long[] RisingStretches =>
            byNeuron ? [.. Enumerable.Range(0, Large.Ids.Length + 1).Select(unit => (long)unit * SpikesEach)] : [0, SpikeCount];

        public override IReadOnlyList<string> TrialTables => ["trials"];

        public override TrialTable ReadTrials(string name) => new(new(name, Large.Starts.Length), Large.Starts, Large.Stops);

        public override SpikeReader OpenSpikes(NeuronIndex index) => (first, spikes) =>
        {
            ValuesRead += spikes.Count;
            for (int spike = 0; spike < spikes.Count; spike++)
            {
                spikes.TimeSpan[spike] = stored[first + spike].Time;
                spikes.PositionSpan[spike] = stored[first + spike].Unit + 1;
            }
        };

        public override void Dispose()
        {
        }
    }
}
