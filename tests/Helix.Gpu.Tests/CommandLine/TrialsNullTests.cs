using Helix.Gpu.Tests.Support;
using Helix.Gpu.Workflows;

namespace Helix.Gpu.Tests.CommandLine;

/// <summary>Significance under the trials null, from file to file.</summary>
public sealed class TrialsNullTests : CommandTest
{
    private const int Neurons = 40;
    private readonly Random random = new(1);

    [Fact]
    public void LockingIsNotCoordinationWithinLabelsOrPlacesInTheTrial()
    {
        Write(120, trial => Locked(0.2 + 0.5 * (trial % 2)), trial => trial % 2);
        Test("--label", "kind");
        Assert.InRange(Read<double[]>("p").Count(p => p <= 0.05) / (120.0 * Neurons), 0.035, 0.065);
        Assert.InRange(Read<double[]>("p_session").Min(), 0.02, 1);

        Test("--label", "kind", "--sliding", "0.5:0.25");
        Assert.InRange(Read<double[]>("p").Count(p => p <= 0.05) / (360.0 * Neurons), 0.035, 0.065);
        Assert.InRange(Read<double[]>("p_session").Min(), 0.02, 1);

        // Without the label, the latency moves all neurons together.
        Test();
        Assert.Equal(0.001, Read<double[]>("p_session")[^1]);
    }

    [Fact]
    public void AHelixOfRandomDelayIsFoundAndTheFingerprintsStay()
    {
        SpikePattern Planted(double delay) =>
            Patterns.Union(Locked(0.2), Patterns.Helix(7, Neurons, delay), Patterns.Helix(7, Neurons, delay));
        Write(30, _ => Planted(random.NextDouble()), _ => 0);
        var fingerprints = Transform(Input);
        Test("--helices", "3,7");
        Assert.Equal(0.001, Read<double[]>("p_session")[1]);

        Test();
        double[] p = Read<double[]>("p");
        Assert.Equal(fingerprints, ReadFingerprints(Output));
        Assert.Equal(0.001, (double)Summary["least_p_session"]!);
        Assert.InRange(Read<double[]>("p_fwer").Chunk(Neurons).Count(row => row[6] <= 0.05), 25, 30);

        Test("--threads", 1, "--memory", "8M");
        Assert.Equal(p, Read<double[]>("p"));
    }

    [Fact]
    public void UnlabelledTrialsAreDroppedAndThoseWithNothingToVaryGetOne()
    {
        var same = Locked(0.3);
        Write(8, _ => same, trial => trial switch { 2 => double.NaN, 7 => 1, _ => 0 });
        Test("--label", "kind");
        Assert.Equal((7, 1), ((int)Summary["trials"]!, (int)Summary["dropped_trials"]!));
        Assert.Equal([0, 1, 3, 4, 5, 6, 7], Read<long[]>("trials/row"));
        Assert.All(Read<double[]>("p").Concat(Read<double[]>("p_session")), p => Assert.Equal(1, p));
        Assert.Contains("no other trial", Errors, StringComparison.Ordinal);
        Assert.Contains("timing varies", Errors, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("--shard", "--null trials --shard 0/2")]
    [InlineData("--resume", "--null trials --resume")]
    [InlineData("--analytic", "--null trials --analytic")]
    [InlineData("Harmonic 0", "--null trials --harmonic 0")]
    [InlineData("--null trials", "--label kind")]
    [InlineData("a label of its own", "--null trials --label kind")]
    [InlineData("given 1 trial", "--null trials --trials-where kind=0")]
    public void WhatCannotWorkIsRefusedByName(string naming, string options)
    {
        Write(4, _ => Locked(0.2), trial => trial);
        AssertRefused(naming, ["significance", Input, "-o", Output, .. options.Split(' ')]);
    }

    [Fact]
    public void ItIsRefusedBeforeItIsQueued()
    {
        var settings = new SignificanceSettings { Null = NullModel.Trials };
        Assert.Contains("shards", Assert.Throws<HelixInputException>(() => Shards.Check([Input], new(), settings)).Message,
            StringComparison.Ordinal);
    }

    private SpikePattern Locked(double latency) => Patterns.Union(
        Patterns.Noise(random, Neurons, 3 * Neurons),
        Patterns.Of(Neurons,
            Enumerable.Range(0, 2 * Neurons).Select(_ => (latency + 0.05 * random.NextDouble(), random.Next(1, Neurons + 1)))));

    private void Write(int trials, Func<int, SpikePattern> pattern, Func<int, double> label)
    {
        int[] all = [.. Enumerable.Range(0, trials)];
        (TestRecording.Of([.. all.Select(pattern)]) with
        {
            Columns =
            new() { ["kind"] = all.Select(label).ToArray() }
        }).WriteTrialFile(Input);
    }

    private void Test(params object[] options) => Run(["significance", Input, "--null", "trials", "-o", Output, .. options]);
}
