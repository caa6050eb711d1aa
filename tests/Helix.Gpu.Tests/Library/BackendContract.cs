using Helix.Gpu.Tests.Support;
using static Helix.Gpu.Tests.Support.Patterns;

namespace Helix.Gpu.Tests.Library;

/// <summary>What every back end must do, starting with the transform's five properties. Each device derives from this.</summary>
public abstract partial class BackendContract
{
    public static TheoryData<Precision, TransformKernel> Variants { get; } = new()
    {
        { Precision.Single, TransformKernel.Fft },
        { Precision.Single, TransformKernel.Direct },
        { Precision.Double, TransformKernel.Fft },
        { Precision.Double, TransformKernel.Direct },
    };

    /// <summary>The options that choose the device; it skips the test where the device is absent.</summary>
    protected abstract TransformOptions Device { get; }

    /// <summary>Simulated devices get smaller cases.</summary>
    protected virtual bool IsSlow => false;

    [SkippableTheory]
    [MemberData(nameof(Variants))]
    public void HelixGivesItsUnitVector(Precision precision, TransformKernel kernel)
    {
        int[] helices = [1, 2, 17, 30];
        var rows = Rows(SpikeBatch.Of([.. helices.Select(k => Patterns.Helix(k, 30))]), Options(precision, kernel));
        foreach (var (k, row) in helices.Zip(rows))
        {
            AssertClose([.. Enumerable.Range(1, 30).Select(column => column == k ? Complex.One : Complex.Zero)], row, Tolerance(precision));
        }
    }

    [SkippableTheory]
    [MemberData(nameof(Variants))]
    public void UnionsAddDelaysTurnAndPolygonsVanish(Precision precision, TransformKernel kernel)
    {
        var random = new Random(1);
        SpikePattern a = Noise(random, 37, 90), b = Noise(random, 37, 50);
        var delayed = Of(37, a.Spikes().Select(spike => ((spike.Phase + 0.3) % 1, spike.Neuron)));
        var polygon = Of(37, Enumerable.Range(0, 5).Select(corner => (0.05 + corner / 5.0, 7)));
        var rows = Rows(SpikeBatch.Of(a, b, Union(a, b), delayed, Union(a, polygon)), Options(precision, kernel));
        AssertClose([.. rows[0].Zip(rows[1], Complex.Add)], rows[2], Tolerance(precision));
        AssertClose([.. rows[0].Select(mu => mu * Complex.FromPolarCoordinates(1, 0.3 * Math.Tau))], rows[3], Tolerance(precision));
        AssertClose(rows[0], rows[4], Tolerance(precision));
    }

    [SkippableTheory]
    [MemberData(nameof(Variants))]
    public void InverseRecoversSpikeTimes(Precision precision, TransformKernel kernel)
    {
        double[] times = [10, 10.25, 11.999, 10.5, 11, 10.7];
        double[] found = HelixTransform.Compute(times, [1, 2, 3, 5, 6, 6], 6, 10, 12, Options(precision, kernel)).SpikeTimes();
        Assert.All(new[] { (0, 0), (1, 1), (2, 2), (3, 4) }, pair => Assert.InRange(found[pair.Item2] - times[pair.Item1], -Tolerance(precision), Tolerance(precision)));
        Assert.True(double.IsNaN(found[3]) && double.IsNaN(found[5]));
    }

    [SkippableTheory]
    [MemberData(nameof(Variants))]
    public void DistancesIgnoreTheOrderOfNeurons(Precision precision, TransformKernel kernel)
    {
        var batch = NoiseBatch(2, 23, 60, 70);
        SpikePattern Relabelled(int trial) => Of(23, batch[trial].Spikes().Select(spike => (spike.Phase, spike.Neuron * spike.Neuron * spike.Neuron % 23 + 1)));
        var prints = HelixTransform.ComputeBatch(SpikeBatch.Of(batch[0], batch[1], Relabelled(0), Relabelled(1)), Options(precision, kernel));
        double Distance(int first) => Norm(prints[first].Values.ToArray().Zip(prints[first + 1].Values.ToArray(), Complex.Subtract));
        double ofSums = Norm(prints[0].NeuronSums().Zip(prints[1].NeuronSums(), Complex.Subtract)) / Math.Sqrt(23);
        AssertClose([ofSums, ofSums], [Distance(0), Distance(2)], Tolerance(precision));
    }

    [SkippableTheory]
    [MemberData(nameof(Variants))]
    public void AwkwardSizesMatchTheReference(Precision precision, TransformKernel kernel)
    {
        foreach (int neurons in IsSlow ? (int[])[1, 2, 61, 360] : [1, 2, 3, 61, 256, 283, 360, 1009, 2026, 4096, 5003])
        {
            AssertMatchesReference(NoiseBatch(neurons, neurons, 0, 1, 257, 15, 0, 33), Options(precision, kernel));
        }
    }

    [SkippableTheory]
    [MemberData(nameof(Variants))]
    public void HarmonicsAndChosenHelicesMatchTheReference(Precision precision, TransformKernel kernel)
    {
        foreach (int harmonic in (int[])[0, 5, 1_000_003])
        {
            AssertMatchesReference(NoiseBatch(3, 50, 200, 3), Options(precision, kernel) with { Harmonic = harmonic, Helices = [50, 2, 2, 49, 7, 8, 9] });
        }
    }

    [SkippableTheory]
    [MemberData(nameof(Variants))]
    public void WindowsAreHalfOpenLateOnTheClock(Precision precision, TransformKernel kernel)
    {
        const double Start = 90_000.1, Stop = 90_000.3;
        double[] edges = [Start - 2e-9, Start - 5e-10, Start, Start, Stop - 2e-9, Stop - 5e-10, Stop, double.NaN, double.NegativeInfinity, 1e300];
        double[] times = [.. edges, .. Enumerable.Repeat(Start + 0.1, 40), .. edges];
        var counts = HelixTransform.Compute(times, [.. times.Select(_ => 1)], 1, Start, Stop, Options(precision, kernel) with { Harmonic = 0 });
        AssertClose([48], counts.Values.ToArray(), Tolerance(precision));
    }

    [SkippableTheory]
    [MemberData(nameof(Variants))]
    public void ManyOrderedSpikesOfFewNeuronsStayAccurate(Precision precision, TransformKernel kernel)
    {
        // In time order the running sums grow far beyond the final ones, which defeats plain floating-point addition.
        var pattern = Noise(new(4), 3, IsSlow ? 5_000 : 300_000);
        var ordered = Of(3, pattern.Spikes().Order());
        AssertMatchesReference(SpikeBatch.Of(ordered, Of(3, ordered.Spikes().Select(spike => (0.125, spike.Neuron)))), Options(precision, kernel));
    }

    [SkippableTheory]
    [MemberData(nameof(Variants))]
    public void BitsDoNotDependOnThreadsOrNeighbours(Precision precision, TransformKernel kernel)
    {
        var batch = NoiseBatch(5, 13, [.. Enumerable.Range(0, IsSlow ? 4 : 40).Select(trial => trial == 2 && !IsSlow ? 200_000 : 10 * trial)]);
        var together = Rows(batch, Options(precision, kernel) with { Threads = 1 });
        Assert.Equal(together, Rows(batch, Options(precision, kernel) with { Threads = 3 }));
        Assert.Equal(together[2], Row(batch[2], Options(precision, kernel) with { Threads = 4 }));
    }

    [SkippableTheory]
    [InlineData(0)]
    [InlineData(6)]
    [InlineData(int.MinValue)]
    public void PositionOutsideThePopulationIsRefusedAndThePlanSurvives(int position)
    {
        var good = Noise(new(6), 5, 300);
        using var plan = new HelixPlan(5, Device);
        var before = plan.Execute(good).Values.ToArray();
        var error = Assert.Throws<HelixInputException>(() => plan.Execute(Union(good, Of(5, [(0.5, position)]))));
        Assert.Contains($"neuron {position}", error.Message, StringComparison.Ordinal);
        Assert.Equal(before, plan.Execute(good).Values.ToArray());
    }

    protected virtual TransformOptions Options(Precision precision, TransformKernel kernel) => Device with { Precision = precision, Kernel = kernel };
}

public sealed class ReferenceContract : BackendContract
{
    protected override TransformOptions Device => new() { Device = "reference" };

    protected override TransformOptions Options(Precision precision, TransformKernel kernel) => base.Options(precision, TransformKernel.Direct);
}

public sealed class Cpu128Contract : BackendContract
{
    protected override TransformOptions Device => new() { Device = "cpu", SimdBits = 128 };
}

public sealed class Cpu256Contract : BackendContract
{
    protected override TransformOptions Device => new() { Device = "cpu", SimdBits = 256 };
}

public sealed class Cpu512Contract : BackendContract
{
    protected override TransformOptions Device => new() { Device = "cpu", SimdBits = 512 };
}
