using CsCheck;
using Helix.Gpu.Kernels.Simd.Fft;
using Helix.Gpu.Tests.Support;
using static Helix.Gpu.Tests.Support.Patterns;

namespace Helix.Gpu.Tests.Library;

public sealed class CpuKernelTests
{
    private static readonly int[] Widths = [128, 256, 512];

    [Fact]
    public void EveryPopulationUpTo1100MatchesTheReference()
    {
        for (int neurons = 1; neurons <= 1100; neurons++)
        {
            AssertAllWidthsMatch(NoiseBatch(neurons, neurons, 20, 3));
        }
    }

    [Theory]
    [InlineData(2047)]
    [InlineData(2048)]
    [InlineData(2049)]
    [InlineData(2017)]
    [InlineData(2187)]
    [InlineData(3 * 7 * 11 * 13)]
    [InlineData(29 * 31 * 4)]
    [InlineData(10_007)]
    [InlineData(30_030)]
    [InlineData(65_537)]
    [InlineData(100_000)]
    [InlineData(131_101)]
    [InlineData(1_000_003)]
    [InlineData(1 << 20)]
    public void AwkwardLargePopulationsMatchTheReference(int neurons) =>
        AssertAllWidthsMatch(SpikeBatch.Of(Union(Noise(new(neurons), neurons, neurons > 200_000 ? 3 : 40), Of(neurons, [(0.1, 1), (0.7, neurons)]))));

    [Fact]
    public void TheSizesAboveCoverEveryAlgorithm()
    {
        var used = Enumerable.Range(1, 1100).Concat([10_007, 100_000]).Select(FftDesign.For).Select(design => (design.Method, design.IsSplit));
        Assert.Equal(5, used.Distinct().Count());
    }

    [Fact]
    public void RandomJobsMatchTheReference() =>
        Gen.Select(Gen.Int[1, 3000], Gen.Int[0, 600].Array[1, 20], Gen.Int[0, 7], Gen.Int[0, 2], Gen.Enum<Precision>(), Gen.Enum<TransformKernel>(), Gen.Int[1, 4])
            .Check(80, job =>
            {
                var (neurons, spikes, harmonic, width, precision, kernel, threads) = job;
                AssertMatchesReference(NoiseBatch(neurons, neurons, spikes), new()
                {
                    Harmonic = harmonic,
                    SimdBits = Widths[width],
                    Precision = precision,
                    Kernel = kernel,
                    Threads = threads,
                    Helices = [.. Enumerable.Range(0, 40).Select(step => 1 + step * 7919 % neurons)],
                });
            });

    [Fact]
    public void OneHugeTrialGivesTheSameBitsOnAnyTeamAndInAnyOrder()
    {
        var pattern = Union(Noise(new(1), 70_001, 400_000), Of(70_001, Enumerable.Repeat((0.3, 9), 50_000)));
        var alone = Row(pattern, new() { Threads = 1 });
        Assert.Equal(alone, Row(pattern, new() { Threads = 5 }));
        Assert.Equal(alone, Row(Of(70_001, pattern.Spikes().Order()), new() { Threads = 2 }));
    }

    private static void AssertAllWidthsMatch(SpikeBatch batch)
    {
        var expected = Rows(batch, Reference);
        foreach (var precision in Enum.GetValues<Precision>())
        {
            foreach (int bits in Widths)
            {
                AssertAccurate(batch, expected, Rows(batch, new() { Device = "cpu", Precision = precision, SimdBits = bits, Threads = 1 }), precision);
            }
        }
    }
}
