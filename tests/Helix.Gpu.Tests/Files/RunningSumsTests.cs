using Helix.Gpu.Planning;
using Helix.Gpu.Tests.Batches;
using Helix.Gpu.Tests.Support;

namespace Helix.Gpu.Tests.Files;

/// <summary>Sliding windows that overlap enough to carry their sums on.</summary>
public sealed class RunningSumsTests : CommandTest
{
    private const int Neurons = 5;

    [Theory]
    [InlineData(0, "0.5:0.01", 1, Precision.Single)]
    [InlineData(-3, "0.3:0.007", 3, Precision.Single)]
    [InlineData(0, "0.3:0.007", 0, Precision.Single)]
    [InlineData(131_069, "0.3:0.007", 60_000, Precision.Single)]
    [InlineData(1.7e9, "0.3:0.007", 1, Precision.Single)]
    [InlineData(1.7e9, "0.3:0.007", 1000, Precision.Single)]
    [InlineData(0, "0.5:0.01", int.MaxValue, Precision.Single)]
    [InlineData(0, "0.5:0.01", 1, Precision.Double)]
    [InlineData(131_069, "0.3:0.007", 8, Precision.Double)]
    [InlineData(1.7e9, "0.3:0.007", 2, Precision.Double)]
    [InlineData(100, "0.3:0.007", 5000, Precision.Double)]
    public void EveryWindowIsAccurate(double origin, string sliding, int harmonic, Precision precision)
    {
        var recording = Bursting(origin);
        var rows = Transform(recording.WriteNwb(Input), "--sliding", sliding, "--harmonic", harmonic, "--precision", Word(precision));
        var windows = (recording with { Starts = Read<double[]>("trials/start"), Stops = Read<double[]>("trials/stop") }).Batch();
        Patterns.AssertAccurate(windows, Patterns.Rows(windows, Patterns.Reference with { Harmonic = harmonic }), rows, precision);

        long[] counts = Read<long[]>("trials/spike_count");
        Assert.Equal(windows.Offsets.ToArray().Zip(windows.Offsets.ToArray()[1..], (first, end) => end - first), counts);
        Assert.Contains(0, counts);
    }

    [Theory]
    [InlineData(Precision.Single, false)]
    [InlineData(Precision.Double, true)]
    public void TheBitsDependOnNeitherScheduleNorShard(Precision precision, bool isTrialFile)
    {
        // Trials overlap and are out of order.
        var recording = Bursting(100) with { Starts = [103, 100, 100.5], Stops = [106, 102, 104] };
        string input = isTrialFile ? recording.WriteTrialFile(Input) : recording.WriteNwb(Input);
        object[] job = ["transform", input, "--sliding", "0.3:0.007", "--precision", Word(precision)];
        Run([.. job, "-o", In("whole.h5"), "--threads", 1, "--verify", "all"]);
        foreach (string[] schedule in (string[][])[["--threads", "7"], ["--memory", "2M", "--resume"]])
        {
            Run([.. job, "-o", Output, .. schedule]);
            ShardTests.AssertSameResult(In("whole.h5"), Output);
        }

        string[] parts = [.. Enumerable.Range(0, 5).Select(index => In($"{index}.h5"))];
        for (int index = 0; index < parts.Length; index++)
        {
            Run([.. job, "--shard", $"{index}/{parts.Length}", "-o", parts[index]]);
        }

        Run(["merge", .. parts, "-o", Output]);
        ShardTests.AssertSameResult(In("whole.h5"), Output);
    }

    [Theory]
    [InlineData(128)]
    [InlineData(256)]
    [InlineData(512)]
    public void EveryWidthIsAccurate(int bits)
    {
        var recording = Bursting(100);
        using var opened = Workflows.Recording.Open(recording.WriteNwb(Input));
        var trials = opened.Trials(new() { Sliding = (0.5, 0.02) });
        foreach (var precision in Enum.GetValues<Precision>())
        {
            trials.Transform(new() { Output = Output, Precision = precision, SimdBits = bits });
            var windows = recording with { Starts = Read<double[]>("trials/start"), Stops = Read<double[]>("trials/stop") };
            windows.AssertFingerprints(ReadFingerprints(Output), precision);
        }
    }

    [Theory]
    [InlineData(1000, 0.01, 1, Precision.Single, true)]
    [InlineData(1000, 0.01, 1, Precision.Double, true)]
    [InlineData(100, 0.01, 1, Precision.Single, false)]
    [InlineData(1000, 0.25, 1, Precision.Single, false)]
    [InlineData(1000, 0.01, 9, Precision.Double, false)]
    public void SumsRunOnlyWhereThatPaysAndIsAccurate(int windows, double step, int harmonic, Precision precision, bool pays)
    {
        var job = new TransformJob(Neurons, new() { Harmonic = harmonic, Precision = precision });
        double[] starts = [.. Enumerable.Range(0, windows).Select(window => 1e5 + window * step)];
        Assert.Equal(pays, new SlidingPlan(0.3, step).Pays(job, starts, [.. starts.Select(start => start + 0.3)], new long[windows]));
    }

    private static string Word(Precision precision) => precision == Precision.Single ? "single" : "double";

    /// <summary>Six seconds: noise, a burst, silence, and spikes on either side of the 1 ns before an edge.</summary>
    private static TestRecording Bursting(double origin)
    {
        var random = new Random(8);
        double[] Noise(int count, double from, double length) =>
            [.. Enumerable.Range(0, count).Select(_ => from + length * random.NextDouble())];
        double[] nearEdges =
            [.. Enumerable.Range(400, 150).SelectMany(step => new[] { 0.01 * step - 2e-9, 0.01 * step - 5e-10, 0.01 * step })];
        double[][] units = [Noise(300, 0, 2), Noise(20_000, 2, 0.001), [], [3.5, .. Noise(100, 4, 2)], nearEdges];
        return new([.. units.Select(times => times.Select(time => origin + time).Order().ToArray())], [origin], [origin + 6]);
    }
}
