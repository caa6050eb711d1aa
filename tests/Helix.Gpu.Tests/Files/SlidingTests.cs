using Helix.Gpu.Tests.Support;

namespace Helix.Gpu.Tests.Files;

public sealed class SlidingTests : SourceTest
{
    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void WindowsAreWholeAndKeepTheirTrial(bool isContinuous)
    {
        // Trials overlap, so a trial file holds some spikes twice. The last is too short for a window.
        var recording = TestRecording.Random(3, 7, 30_000, 2) with { Starts = [2, 0, 0.5, 3], Stops = [2.7, 1, 1.3, 3.2] };
        double[] starts = [2, 2.2, 2.4, 0, 0.2, 0.4, 0.6, 0.5, 0.7, 0.9];
        var rows = Transform(isContinuous ? recording.WriteNwb(Input) : recording.WriteTrialFile(Input), "--sliding", "0.3:0.2");
        (recording with { Starts = starts, Stops = [.. starts.Select(start => start + 0.3)] }).AssertFingerprints(rows);
        Assert.Equal([0, 0, 0, 1, 1, 1, 1, 2, 2, 2], Read<long[]>("trials/row"));
        Assert.Equal([0, 0.2, 0.4, 0, 0.2, 0.4, 0.6, 0, 0.2, 0.4], Read<double[]>("trials/time_in_trial"));
        Assert.Equal(1, (int)Summary["dropped_trials"]!);
        Assert.Equal(rows, Transform(Input, "--sliding", "0.3:0.2", "--memory", "2M", "--threads", 3));
    }

    [Fact]
    public void ATablesOwnTimeInTrialIsJustAColumn()
    {
        Known.WriteNwb(Input, ("intervals/trials/time_in_trial", new[] { 5.0, 6, 7, 8 }));
        Run("trace", Input, "--helices", 1, "-o", In("spikes.csv"));
        Assert.EndsWith("residual", File.ReadLines(In("spikes.csv")).First(), StringComparison.Ordinal);
        Transform(Input, "--sliding", "1:1");
        Assert.Equal([0, 0, 0, 0], Read<double[]>("trials/time_in_trial"));
        Assert.Equal([5, 6, 7, 8], Read<double[]>("trials/source_time_in_trial"));
    }

    [Fact]
    public void WithNoTrialsTheyRunAlongTheRecording()
    {
        var expected = Known with { Starts = [0, 2, 4], Stops = [3, 5, 7] };
        expected.AssertFingerprints(Transform(Kilosort(), "--sliding", "3:2"));
        expected.AssertFingerprints(Transform(Known.WriteNwb(Input), "--sliding", "3:2", "--trials", "none"));
        AssertTransformRefused("--sliding step", Input, "--sliding", "1:1e-6", "--window", "0:1000");
    }

    [Fact]
    public void DecodingShowsWhenALabelCanBeReadAndNoTrialLeaksAcrossFolds()
    {
        // The first half of a trial tells its side. All through, it repeats a pattern of its own, which a leak would learn.
        var random = new Random(1);
        var patterns = Enumerable.Range(0, 40).Select(trial =>
        {
            var (own, telling) = (Patterns.Noise(random, 12, 30).Spikes(), Patterns.Helix(2 + trial % 2, 12).Spikes());
            return Patterns.Of(12, Enumerable.Range(0, 8).SelectMany(part => own.Concat(part < 4 ? telling : []).Select(spike => ((part + spike.Phase) / 8, spike.Neuron))));
        });
        (TestRecording.Of([.. patterns]) with { Columns = new() { ["side"] = Enumerable.Range(0, 40).Select(trial => trial % 2).ToArray() } }).WriteTrialFile(Input);
        var windows = Run("decode", Input, "--label", "side", "--sliding", "0.125:0.125", "--top", 2)["windows"]!.AsArray();
        Assert.Equal(8, windows.Count);
        Assert.All(windows, window => Assert.Equal((double)window!["time_in_trial"]! < 0.5, (double)window["accuracy"]! > 0.8));
        Assert.InRange((double)Run("decode", Input, "--label", "side", "--window", "0.5:1", "--sliding", "0.125:0.125", "--top", 12)["accuracy"]!, 0.2, 0.75);
    }
}
