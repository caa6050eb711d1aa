using Helix.Gpu.Analysis;
using static Helix.Gpu.Tests.Support.Patterns;

namespace Helix.Gpu.Tests.Library;

/// <summary>The contract's other two jobs: surrogates and distances.</summary>
public abstract partial class BackendContract
{
    [SkippableTheory]
    [InlineData(NullModel.Shift, 37, 1)]
    [InlineData(NullModel.Shift, 32, 3)]
    [InlineData(NullModel.Uniform, 37, 1)]
    [InlineData(NullModel.Uniform, 16, 0)]
    [InlineData(NullModel.Relabel, 37, 1)]
    [InlineData(NullModel.Jitter, 37, 2)]
    [InlineData(NullModel.Trials, 37, 1)]
    [InlineData(NullModel.Trials, 32, 2)]
    public void SurrogateCountsEqualTheReferences(NullModel model, int neurons, int harmonic)
    {
        var batch = NoiseBatch(1, neurons, 300, 0, 9);
        foreach (var helices in (int[]?[])[null, [neurons, 3]])
        {
            var options = new SignificanceOptions { Null = model, Surrogates = IsSlow ? 19 : 199, JitterSeconds = model == NullModel.Jitter ? 0.3 : null, Seed = 5 };
            Significance Test(TransformOptions where) => Significance.Test(batch, options with { Compute = where with { Harmonic = harmonic, Helices = helices } });
            Significance expected = Test(Reference), actual = Test(Device with { Threads = 3 });

            // The draws are the same, so only a surrogate within rounding of its threshold can count differently: a few in a million.
            double Miscounts(ReadOnlyMemory<double> a, ReadOnlyMemory<double> b) => a.ToArray().Zip(b.ToArray(), (x, y) => Math.Abs(x - y)).Sum() * (options.Surrogates + 1);
            Assert.InRange(Miscounts(expected.P, actual.P) + Miscounts(expected.PFwer, actual.PFwer), 0, 1.001);
        }
    }

    [SkippableFact]
    public void DistancesMatchTheDirectSumEvenForNearDuplicates()
    {
        var (trials, columns) = IsSlow ? (7, 50) : (200, 800);
        var random = new Random(1);
        var rows = Enumerable.Range(0, trials).Select(_ => Enumerable.Range(0, columns).Select(_ => new ComplexSingle(5 + random.NextSingle(), random.NextSingle())).ToArray()).ToArray();
        (rows[1], rows[^1]) = (rows[0], [rows[2][0] with { Imaginary = rows[2][0].Imaginary + 0.01f }, .. rows[2][1..]]);
        var set = new FingerprintSet(rows.SelectMany(row => row).ToArray(), [.. Enumerable.Range(1, columns)]);
        var comparison = Comparison.Of(set, null, new() { Compute = Device });
        foreach (var (i, j) in Enumerable.Range(0, trials).SelectMany(i => new[] { (i, 0), (i, trials - 1), (i, i * 7 % trials), (2, i) }))
        {
            double expected = Norm(rows[i].Zip(rows[j], (a, b) => a.ToComplex() - b.ToComplex()));
            Assert.InRange(comparison.Distance(i, j), expected * (1 - 2e-5), expected * (1 + 2e-5));
        }
    }
}
