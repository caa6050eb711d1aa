using CsCheck;
using Helix.Gpu.Analysis;
using Helix.Gpu.Tests.Support;
using MathNet.Numerics;
using MathNet.Numerics.Distributions;

namespace Helix.Gpu.Tests.Analyses;

public sealed class RandomWalkTests
{
    public static TheoryData<double[]> Walks { get; } =
    [
        [1, 1], [1, 1, 1], [1, 0.01], [1, 1, 1, 1, 1], [5, 1, 1, 1], [100, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1], [9, 9, .. Enumerable.Repeat(1.0, 30)],
        [.. Enumerable.Repeat(1.0, 7)], [.. Enumerable.Repeat(1.0, 8)], [.. Enumerable.Repeat(1.0, 12)], [.. Enumerable.Repeat(1.0, 60)],
        [.. Enumerable.Repeat(2.0, 39)], [.. Enumerable.Repeat(2.0, 41)], [13, .. Enumerable.Repeat(1.0, 1000)], [2, 2, 2, 1.5, 1], [2, 1, 1, 1, 1, 1],
        [.. Enumerable.Range(0, 50).Select(step => Math.Pow(0.8, step))], [.. Enumerable.Range(1, 40).Select(step => 1.0 / step)],
    ];

    [Theory]
    [MemberData(nameof(Walks))]
    public void TheTailIsWithinATenthOfTheTruthDownToOneInTenThousand(double[] steps)
    {
        var (walk, truth) = (RandomWalk.Of(steps), steps.Length < 5 ? Simulated(steps) : ByKluyversIntegral(steps));
        foreach (double p in (double[])[0.9, 0.3, 0.05, 1e-3, 1e-4])
        {
            double r = MathNet.Numerics.RootFinding.Bisection.FindRoot(distance => Math.Log(walk.Tail(distance) / p), 0, steps.Sum(), 1e-6, 200);
            double expected = truth(r), cheapest = Cheapest(steps, r)[0];
            Assert.True(p / expected is > 0.9 and < 1.1, $"{steps.Length} steps: the table's {p} should be {expected}.");
            Assert.True(cheapest / expected is > 0.9 and < 1.1, $"{steps.Length} steps: {cheapest} should be {expected}.");
        }
    }

    [Theory]
    [InlineData(2)]
    [InlineData(3)]
    [InlineData(9)]
    [InlineData(100)]
    public void KluyversValueHoldsAndTheTailKeepsFalling(int steps)
    {
        // A walk of n unit steps ends within one step of its start with probability 1/(n + 1).
        var walk = RandomWalk.OfUnitSteps(steps);
        Assert.InRange(walk.Tail(1) / (steps / (steps + 1.0)), 0.98, 1.02);
        double[] tails = [.. Enumerable.Range(1, 999).Select(at => walk.Tail(steps * at / 1000.0))];
        Assert.All(tails.Zip(tails.Skip(1)), pair => Assert.True(pair.Second < pair.First && pair.Second > 0));
    }

    [Fact]
    public void TheCheapestFormAgreesWithTheTableAndKeepsFalling() =>
        Gen.Select(Gen.Int[5, 300], Gen.Double[0, 2], Gen.Int).Check(150, walk =>
        {
            var (count, spread, seed) = walk;
            var random = new Random(seed);
            double[] steps = [.. Enumerable.Range(0, count).Select(_ => Math.Exp(spread * Normal.Sample(random, 0, 1)))];
            double[] distances = [.. Enumerable.Range(0, 400).Select(at => steps.Sum() * at / 400)];
            double[] tails = Cheapest(steps, distances);
            var table = RandomWalk.Of(steps);
            Assert.Equal(1, tails[0]);
            for (int at = 1; at < tails.Length; at++)
            {
                double expected = table.Tail(distances[at]), ratio = tails[at] / expected;
                Assert.True(expected < 1e-4 || ratio is > 0.9 and < 1.1, $"{tails[at]} should be {expected}.");
                Assert.True(expected < 1e-9 || ratio is > 0.5 and < 2, $"{tails[at]} should be about {expected}.");
                Assert.True(tails[at] > 0 && (tails[at] < tails[at - 1] || tails[at] is > 0.9999 or < 1e-299), $"{tails[at]} follows {tails[at - 1]}.");
            }
        });

    [Theory]
    [InlineData(39)]
    [InlineData(40)]
    [InlineData(5000)]
    [InlineData(3_000_000_000)]
    public void UnitStepsFollowTheirTableFarIntoTheTail(long count)
    {
        double[] distances = [.. Enumerable.Range(0, 31).Select(z => Math.Sqrt(z * (double)count))];
        double[] tails = new double[distances.Length];
        new WalkTails().OfUnitSteps(count, distances, tails);
        var table = RandomWalk.OfUnitSteps(count);
        Assert.All(distances.Zip(tails), pair => Assert.InRange(pair.Second / table.Tail(pair.First), 0.9, 1.1));
    }

    [Fact]
    public void BesselFunctionsMatchTheLibrarys()
    {
        for (double x = 0; x < 3300; x += 0.013 + x / 100)
        {
            Assert.InRange(Bessel.J0(x) - SpecialFunctions.BesselJ(0, x), -1e-7, 1e-7);
            Assert.InRange(Bessel.J1(x) - SpecialFunctions.BesselJ(1, x), -1e-7, 1e-7);
        }

        Assert.InRange(Bessel.ZeroOfJ0(1) - 2.404825557695773, -1e-7, 1e-7);
    }

    [Fact]
    public void ALongWalkIsRayleighs() => Assert.InRange(RandomWalk.OfUnitSteps(3_000_000_000).Tail(Math.Sqrt(3e9 * 50)) / Math.Exp(-50), 0.95, 1.05);

    [Fact]
    public void NoStepOrOneCanOnlyTie() => Assert.Equal((1, 1), (RandomWalk.OfUnitSteps(0).Tail(0), RandomWalk.Of([0, 2]).Tail(1.999999)));

    private static double[] Cheapest(double[] steps, params double[] distances)
    {
        double[] tails = new double[distances.Length];
        new WalkTails().Of([0, .. steps.Select(step => step * step)], distances, tails);
        return tails;
    }

    /// <summary>P(distance ≥ r) = 1 − r ∫ J₁(rt) Π J₀(at) dt, which converges well enough from five steps on.</summary>
    private static Func<double, double> ByKluyversIntegral(double[] steps)
    {
        double dt = 0.1 / steps.Sum();
        var distinct = steps.CountBy(step => step).ToArray();
        double[] products = [.. Enumerable.Range(0, 16_000).Select(at => distinct.Aggregate(1.0, (product, step) => product * Math.Pow(SpecialFunctions.BesselJ(0, step.Key * at * dt), step.Value)))];

        // Simpson's rule; the integrand is zero at one end and negligible at the other.
        return r => 1 - r * dt / 3 * products.Select((product, at) => (2 + 2 * (at % 2)) * product * SpecialFunctions.BesselJ(1, r * at * dt)).Sum();
    }

    /// <summary>The first step's direction is integrated exactly, which makes a million walks plenty.</summary>
    private static Func<double, double> Simulated(double[] steps)
    {
        var random = new Random(1);
        double[] rest = [.. Enumerable.Range(0, 1_000_000).Select(_ => steps[1..].Aggregate(Complex.Zero, (end, step) => end + Complex.FromPolarCoordinates(step, Math.Tau * random.NextDouble())).Magnitude)];
        return r => rest.Average(from => Math.Acos(Math.Clamp((r * r - from * from - steps[0] * steps[0]) / (2 * from * steps[0]), -1, 1)) / Math.PI);
    }
}
