using Helix.Gpu.Analysis;
using Helix.Gpu.Kernels.Simd;

namespace Helix.Gpu.Tests.Analyses;

/// <summary>Each step of the search, against a plain statement of it.</summary>
public sealed class SequenceStepTests
{
    private static readonly AnalysisOptions Options = new();
    private static readonly BinSet TwoTrials = new([new(48, 1000), new(1048, 2500)], 2548);

    [Fact]
    public void EveryBinIsHeldOutInExactlyOneFold()
    {
        var folds = Enumerable.Range(0, BinSet.Folds).Select(TwoTrials.Split).ToArray();
        for (int bin = 0; bin < TwoTrials.ClockBins; bin++)
        {
            Assert.Equal(TwoTrials.Holds[bin], folds.Sum(fold => fold.HeldOut.Holds[bin]));
            Assert.All(folds, fold => Assert.Equal(TwoTrials.Holds[bin], fold.Learning.Holds[bin] + fold.HeldOut.Holds[bin]));
        }

        Assert.All(folds, fold => Assert.InRange(fold.HeldOut.Count, TwoTrials.Count / 3 - 4, TwoTrials.Count / 3 + 4));
    }

    [Fact]
    public void NoHeldOutSpikeIsLearnedFrom()
    {
        using var trains = Noise(20, 200);
        var (learning, heldOut) = trains.Split(1, Options);
        using var both = learning;
        for (int neuron = 0; neuron < trains.Neurons; neuron++)
        {
            int[] all = trains[neuron].ToArray();
            Assert.Equal(all.Where(bin => heldOut.Time.Holds[bin] == 0), learning[neuron].ToArray());
            Assert.Equal(all.Where(bin => heldOut.Time.Holds[bin] == 1), heldOut[neuron].ToArray());
        }
    }

    [Theory]
    [InlineData(128)]
    [InlineData(256)]
    [InlineData(512)]
    public void ProductsAreThoseOfTheDenseMatrix(int bits)
    {
        const int Neurons = 9, Columns = 32, Column = 21;
        var kernels = SimdKernels<float>.Of(bits).Components();
        using var trains = Noise(Neurons, 150);
        using var sums = new SlidingSums(trains, Columns, kernels, Options);
        using TallMatrix byWindow = new(sums.Windows, Columns, kernels), byNeuron = new(Neurons, Columns, kernels);
        var given = new Complex[sums.Windows];
        for (int window = 0; window < given.Length; window++)
        {
            given[window] = byWindow[window, Column] = new(window % 5 - 2, window % 3);
        }

        Complex Entry(int neuron, int window)
        {
            double rate = (double)trains[neuron].Length / TwoTrials.Count;
            var bins = Enumerable.Range(12 * window, 48).Where(bin => bin < TwoTrials.ClockBins && TwoTrials.Holds[bin] == 1);
            var terms = bins.Select(bin => Complex.FromPolarCoordinates(trains[neuron].Contains(bin) ? 1 - rate : -rate, Math.Tau * bin / 48));
            return sums.Scales[neuron] * Sum(terms);
        }

        sums.Multiply(byWindow, byNeuron, andBack: true, Options);

        Complex[] forward = [.. Enumerable.Range(0, Neurons).Select(neuron => Sum(given.Select((value, at) => Entry(neuron, at) * value)))];
        Assert.All(forward, (value, neuron) => Assert.InRange((byNeuron[neuron, Column] - value).Magnitude, 0, 1e-4));
        for (int window = 0; window < given.Length; window++)
        {
            var back = Sum(forward.Select((value, neuron) => Complex.Conjugate(Entry(neuron, window)) * value));
            Assert.InRange((byWindow[window, Column] - back).Magnitude, 0, 1e-4);
        }
    }

    [Fact]
    public void WhiteningMakesColumnsOrthonormal()
    {
        var random = new Random(3);
        using var matrix = new TallMatrix(3000, 16, SimdKernels<float>.Of(null).Components());
        for (int cell = 0; cell < matrix.Rows * 16; cell++)
        {
            matrix[cell / 16, cell % 16] = new(random.NextDouble(), random.NextDouble() - 0.5);
        }

        matrix.Turn(matrix.Gram(Options).PrincipalAxes().Whitening, Options);

        var gram = matrix.Gram(Options);
        Assert.All(Enumerable.Range(0, 256), cell => Assert.InRange((gram[cell / 16, cell % 16] - (cell % 17 == 0 ? 1 : 0)).Magnitude, 0, 1e-4));
    }

    [Fact]
    public void AMatchIsTheStandardisedSumOfHits()
    {
        using var trains = Noise(4, 200);
        var pool = new Pool(trains, [3, 1, 0, 2]);
        Peak[] template = [new(0, -32, 3, 0.5f, 0), new(1, 3.4f, 0, 2, 0), new(3, 31.7f, 2, 1, 0)];

        float[] match = new Matcher(TwoTrials.ClockBins).Match(pool, template).ToArray();

        double Chance(Peak peak) => pool.Chance(peak.Row, peak.Width);
        double Excess(Peak peak, int bin)
        {
            int at = bin + (int)Math.Round(peak.Lag);
            bool hits = pool[peak.Row].ToArray().Any(spike => Math.Abs(spike - at) <= Pool.Radii[peak.Width]);
            return peak.Weight * ((hits ? 1 : 0) - TwoTrials.Holds[at] * Chance(peak));
        }

        double deviation = Math.Sqrt(template.Sum(peak => peak.Weight * peak.Weight * Chance(peak) * (1 - Chance(peak))));
        for (int bin = 32; bin < match.Length - 32; bin++)
        {
            Assert.Equal(template.Sum(peak => Excess(peak, bin)) / deviation, match[bin], 1e-5);
        }
    }

    [Fact]
    public void AFitFindsEachLagAndIgnoresASharedRiseOfRate()
    {
        int[] events = [.. Enumerable.Range(0, 14).Select(at => 1100 + 97 * at)];
        var random = new Random(4);
        IEnumerable<int> RiseOfRate(int bin) => Enumerable.Range(bin + 8, 8).Where(_ => random.NextDouble() < 0.1);
        IEnumerable<int> Planted(int neuron) => events.SelectMany(RiseOfRate).Concat(neuron == 0 ? events.Select(bin => bin - 20) : []);
        using var trains = Noise(30, 20, Planted);
        var peaks = new Peak[30];

        new PeakFitter().Fit(new(trains, [.. Enumerable.Range(0, 30)]), events, 0, 1, peaks);

        var member = Assert.Single(Template.Choose(peaks, 30, 0.05));
        Assert.Equal((0, 0), (member.Row, member.Width));
        Assert.Equal(-20, member.Lag, 0.2);
    }

    [Fact]
    public void OnlyAnOrderPassesTheMirrorTest()
    {
        int[] events = [.. Enumerable.Range(0, 14).Select(at => 1100 + 97 * at)];
        Peak[] template = [.. Enumerable.Range(0, 25).Select(row => new Peak(row, row - 12, 0, 1, 0))];
        double Z(int direction)
        {
            using var trains = Noise(25, 30, neuron => events.Select(bin => bin + direction * (neuron - 12)));
            return MirrorTest.Z(new(trains, [.. Enumerable.Range(0, 25)]), template, new(TwoTrials.ClockBins), new(1));
        }

        Assert.InRange(Z(1), 6, 1e9);
        Assert.InRange(Z(0), -2.5, 2.5);
        Assert.InRange(Z(-1), -1e9, -6);
    }

    [Fact]
    public void TheSameNeuronsAtOtherTimesAreNoDuplicate()
    {
        static Pattern Of(int firstNeuron, float lag, params int[] events) =>
            new(5, [.. Enumerable.Range(firstNeuron, 10).Select(neuron => new Peak(neuron, neuron + lag, 0, 1, 20))], events);
        var first = Of(0, 0, 100, 300, 500, 700);
        var shifted = Of(2, -20, 120, 320, 527, 900);
        var fragment = Of(50, -50, 105, 305, 505, 705);
        var otherTimes = Of(0, 0, 200, 400, 600);

        Assert.Equal([first, otherTimes], Duplicates.Remove([first, shifted, fragment, otherTimes, Of(80, 0, 1000)]));
    }

    [Fact]
    public void OnlyWeakOutliersAreStrays()
    {
        Peak[] body = [.. Enumerable.Range(0, 20).Select(row => new Peak(row, row - 10, 0, 1, 8))];
        Peak[] outliers = [new(20, -30, 0, 1, 8), new(21, 30, 0, 1, 40)];

        Assert.Equal([.. body, outliers[1]], Template.WithoutStrays([.. outliers, .. body], 100, 0.05));
    }

    private static Complex Sum(IEnumerable<Complex> terms) => terms.Aggregate(Complex.Zero, Complex.Add);

    private static BinnedTrains Noise(int neurons, int spikes, Func<int, IEnumerable<int>>? planted = null)
    {
        var random = new Random(7);
        var trains = new BinnedTrains([.. Enumerable.Repeat(spikes + 100, neurons)], TwoTrials);
        for (int neuron = 0; neuron < neurons; neuron++)
        {
            var drawn = Enumerable.Range(0, spikes).Select(_ => random.Next(TwoTrials.ClockBins));
            foreach (int bin in drawn.Concat(planted?.Invoke(neuron) ?? []).Where(bin => TwoTrials.Holds[bin] == 1))
            {
                trains.Add(neuron, bin);
            }

            trains.Settle(neuron);
        }

        return trains;
    }
}
