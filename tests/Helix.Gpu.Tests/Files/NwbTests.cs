using Helix.Gpu.Tests.Support;

namespace Helix.Gpu.Tests.Files;

public sealed class NwbTests : CommandTest
{
    private static readonly TestRecording Small = TestRecording.Random(1, 9, 200, 6);

    [Theory]
    [InlineData("big-endian.nwb")]
    [InlineData("gzip.nwb")]
    [InlineData("lzf.nwb")]
    [InlineData("extensible.nwb")]
    public void EveryStorageGivesTheSameFingerprintsAndColumns(string fixture)
    {
        TestRecording.OfFixtures.AssertFingerprints(Transform(Repository.Fixture(fixture)));
        Assert.Equal(TestRecording.OfFixtures.Ids, Read<long[]>("neurons/id"));
        Assert.Equal(["left", "ä", "", "left"], Read<string[]>("trials/side"));
        Assert.Equal(["a", "bb", "c", "d"], Read<string[]>("trials/fixed"));
        Assert.Equal(["hit", "miss", "miss", "hit"], Read<string[]>("trials/outcome"));
        Assert.Equal([1, 0, 1, 1], Read<long[]>("trials/correct"));
        Assert.DoesNotContain("tags", Run("info", Repository.Fixture(fixture)).ToJsonString(), StringComparison.Ordinal);
    }

    [Fact]
    public void OverlappingUnorderedTrialsKeepTheirRows()
    {
        var recording = Small with { Starts = [5, 0.5, 0.5, 0, 11.9, 30, 5.0000001], Stops = [9, 1, 7, 12, 12, 31, 5.0000002] };
        recording.AssertFingerprints(Transform(recording.WriteNwb(Input), "--precision", "double"), Precision.Double);
        Assert.Equal(Enumerable.Range(0, 7).Select(trial => (long)recording.Batch()[trial].Times.Length), Read<long[]>("trials/spike_count"));
    }

    [Fact]
    public void TrialsWithoutTheirEventAreDroppedAndCounted()
    {
        double[] cue = [0.5, double.NaN, 4.25, double.NaN, 8, 10.5];
        Small.WriteNwb(Input, ("intervals/stimuli/start_time", Small.Starts), ("intervals/stimuli/stop_time", Small.Stops), ("intervals/stimuli/cue", cue));
        var rows = Transform(Input, "--trials", "stimuli", "--align", "cue", "--window", "-0.25:0.5");
        (Small with { Starts = [0.25, 4, 7.75, 10.25], Stops = [1, 4.75, 8.5, 11] }).AssertFingerprints(rows);
        Assert.Equal([0, 2, 4, 5], Read<long[]>("trials/row"));
        Assert.Equal(2, (int)Summary["dropped_trials"]!);
        Assert.Contains("cue is NaN", Errors, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("cpu")]
    [InlineData("reference")]
    public void ASmallBudgetSpillsAndSplitsButChangesNoBit(string device)
    {
        var recording = TestRecording.Random(2, 5, 120_000, 300);
        recording = recording with { Starts = [.. recording.Starts, 0, 100], Stops = [.. recording.Stops, 600, 100.5] };
        var roomy = Transform(recording.WriteNwb(Input), "--device", device, "--precision", "double");
        Assert.Equal(roomy, Transform(Input, "--device", device, "--precision", "double", "--memory", "2M", "--threads", 3));
        (recording with { Starts = recording.Starts[^4..], Stops = recording.Stops[^4..] }).AssertFingerprints(roomy[^4..], Precision.Double);
    }

    [Theory]
    [InlineData("--precision single")]
    [InlineData("--precision double --harmonic 3 --simd 128")]
    [InlineData("--harmonic 0 --neurons 9,2,5 --helices 3 --simd 256")]
    [InlineData("--harmonic 1000000 --simd 512 --threads 3")]
    public void SummingWhileReadingGivesTheBitsOfKeepingTheSpikes(string options)
    {
        // Windows that are out of order, touch, or hold nothing. The long one overflows its sums at harmonic 0.
        var recording = TestRecording.Random(6, 9, 70_000, 300) with { Starts = [400, 0, 300, 300.01, 900], Stops = [400.5, 300, 300.01, 301, 901] };
        Assert.Equal(Transform(recording.WriteNwb(Input), [.. options.Split(' '), "--shard", "0/1"]), Transform(Input, [.. options.Split(' ')]));
        Assert.Equal(0, Read<long[]>("trials/spike_count")[^1]);
        recording.AssertFingerprints(Transform(Input));
    }

    [Theory]
    [InlineData(1, VerifyMode.Off, true)]
    [InlineData(3, VerifyMode.Off, false)]
    [InlineData(1, VerifyMode.Sample, false)]
    public void SpikesAreKeptWhereWindowsOverlapOrRowsAreVerified(double length, VerifyMode verify, bool isSummed)
    {
        var source = new IO.Recordings.SourceOptions(_ => { });
        using var recording = IO.Formats.RecordingFormats.Open([Small.WriteNwb(Input)], source);
        var experiment = new IO.Recordings.Experiment(recording, new(source) { Window = (0, length) });
        var options = new TransformOptions { Device = "cpu", Verify = verify };
        using var orchestrator = new Orchestration.Orchestrator(new(9, options), options, experiment.Workload);
        using var summed = IO.Recordings.Sources.SummedSpikes.TryRead(experiment, orchestrator, null, default);
        Assert.Equal(isSummed, summed is not null);
    }

    [Fact]
    public void WithoutTrialsAWindowIsOnTheRecordingsClock()
    {
        Small.WriteNwb(Input, ("intervals/trials/start_time", null), ("intervals/trials/stop_time", null));
        AssertTransformRefused("--window", Input);
        (Small with { Starts = [2], Stops = [7] }).AssertFingerprints(Transform(Input, "--window", "2:7"));
    }

    [Fact]
    public void UnknownNamesAreAnsweredWithTheKnownOnes()
    {
        Small.WriteNwb(Input, ("intervals/trials/side", new[] { "a", "b", "a", "b", "a", "b" }));
        AssertTransformRefused("side, start_time, stop_time", Input, "--align", "onset", "--window", "0:1");
        AssertTransformRefused("holds text", Input, "--align", "side", "--window", "0:1");
        AssertTransformRefused("are: trials", Input, "--trials", "epochs");
    }

    [Fact]
    public void InconsistentFilesAreRefusedByPlace()
    {
        AssertTransformRefused("spike_times_index[8]", Small.WriteNwb(Input, ("units/spike_times", new double[1700])));
        AssertTransformRefused("/units/spike_times", Small.WriteNwb(Input, ("units/spike_times", null)));
        AssertTransformRefused("twice", Small.WriteNwb(Input, ("units/id", new int[9])));
        AssertTransformRefused("never written", Repository.Fixture("unfinished.nwb"));
    }

    [Fact]
    public void ADamagedChunkIsRefused()
    {
        byte[] bytes = File.ReadAllBytes(Repository.Fixture("gzip.nwb"));
        bytes[bytes.AsSpan().IndexOf((byte[])[0x78, 0x5E]) + 10] ^= 0xFF;
        File.WriteAllBytes(Input, bytes);
        AssertTransformRefused("damaged", Input);
    }

    [Fact]
    public void AFileCutAnywhereIsRefused()
    {
        byte[] bytes = File.ReadAllBytes(Repository.Fixture("gzip.nwb"));
        foreach (int length in (int[])[9, 30, 100, 2000, bytes.Length / 2, bytes.Length - 1])
        {
            File.WriteAllBytes(Input, bytes[..length]);
            AssertTransformRefused("truncated", Input);
        }
    }
}
