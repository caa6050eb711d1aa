using CsCheck;
using Helix.Gpu.Analysis;
using Helix.Gpu.Kernels.Numerics;
using Helix.Gpu.Tests.Support;
using static Helix.Gpu.Tests.Support.Patterns;

namespace Helix.Gpu.Tests.Analyses;

public sealed class SignificanceTests : CommandTest
{
    [Theory]
    [InlineData(NullModel.Shift, false)]
    [InlineData(NullModel.Shift, true)]
    [InlineData(NullModel.Uniform, false)]
    [InlineData(NullModel.Uniform, true)]
    [InlineData(NullModel.Relabel, false)]
    [InlineData(NullModel.Jitter, false)]
    public void EachNullIsCalibratedAndFindsAPartialNoisyHelix(NullModel model, bool analytic)
    {
        var random = new Random(1);
        var partial = Of(64, Patterns.Helix(7, 64).Spikes().Where(_ => random.NextDouble() < 0.9).Select(spike => ((spike.Phase + 0.03 * random.NextDouble()) % 1, spike.Neuron)));
        var batch = SpikeBatch.Of([Union(partial, Noise(random, 64, 30)), .. Enumerable.Range(0, 400).Select(_ => Noise(random, 64, 150))]);
        var result = Significance.Test(batch, new() { Null = model, Analytic = analytic, Surrogates = 399, JitterSeconds = model == NullModel.Jitter ? 0.7 : null });

        // Relabelling leaves helix N as it is, so that one is left out.
        var noise = result.P.ToArray().Chunk(64).Skip(1).SelectMany(row => row[..^1]).ToArray();
        Assert.InRange(noise.Count(p => p <= 0.05) / (double)noise.Length, 0.044, 0.056);
        Assert.InRange(noise.Count(p => p <= 0.5) / (double)noise.Length, 0.485, 0.515);
        Assert.InRange(result.PFwer.ToArray().Chunk(64).Skip(1).Count(row => row.Min() <= 0.05), 6, 36);
        Assert.InRange(result.PFwer.Span[6], 0, 0.01);
    }

    [Fact]
    public void BurstsFoolOnlyTheUniformNull()
    {
        var random = new Random(2);
        var batch = SpikeBatch.Of([.. Enumerable.Range(0, 100).Select(_ => Of(64, Noise(random, 64, 50).Spikes().SelectMany(spike => Enumerable.Repeat(spike, 4))))]);
        double Share(NullModel model) => Significance.Test(batch, new() { Null = model, Surrogates = 199 }).P.ToArray().Count(p => p <= 0.05) / 6400.0;
        Assert.InRange(Share(NullModel.Uniform), 0.3, 1);
        Assert.InRange(Share(NullModel.Shift), 0.04, 0.06);
    }

    [Theory]
    [InlineData(NullModel.Shift, false)]
    [InlineData(NullModel.Shift, true)]
    [InlineData(NullModel.Uniform, true)]
    [InlineData(NullModel.Relabel, false)]
    public void ExactTiesAreNeverSignificant(NullModel model, bool analytic) =>
        Assert.All(Significance.Test(NoiseBatch(1, 283, 0, 1), new() { Null = model, Analytic = analytic, Surrogates = 50 }).P.ToArray(), p => Assert.Equal(1, p));

    [Fact]
    public void CorrectionsMatchValuesWorkedByHand()
    {
        var values = new PValues(4);
        ((double[])[0.03, 0.01, 0.04, 0.5]).CopyTo(values.P, 0);
        values.CorrectByHolm();
        AssertClose([0.16 / 3, 0.04, 0.16 / 3, 0.5, 0.09, 0.04, 0.09, 0.5], [.. values.Fdr.Concat(values.Fwer).Select(p => (Complex)p)], 1e-15);
    }

    [Fact]
    public void CorrectionsFollowTheirDefinitionsHoweverThePValuesCrowd() =>
        Gen.Select(Gen.Double[0, 1].Array[1, 200], Gen.Int[0, 12]).Check(60, drawn =>
        {
            double[] p = [.. drawn.Item1.Select(uniform => Math.Pow(uniform, drawn.Item2))];
            var values = new PValues(p.Length);
            p.CopyTo(values.P, 0);
            values.CorrectByHolm();
            double[] stepUp = [.. p.Select(own => own * ((double)p.Length / p.Count(other => other <= own)))];
            double[] stepDown = [.. p.Select(own => own * p.Count(other => other >= own))];
            Assert.Equal(p.Select(own => stepUp.Where((_, other) => p[other] >= own).Append(1).Min()), values.Fdr);
            Assert.Equal(p.Select(own => Math.Min(1, stepDown.Where((_, other) => p[other] <= own).Max())), values.Fwer);
        });

    [Fact]
    public void TheHistogramsFdrEqualsTheSortedOne()
    {
        var result = Significance.Test(SpikeBatch.Of(Union(Patterns.Helix(3, 20), Noise(new(1), 20, 10))), new() { Surrogates = 99 });
        var sorted = new PValues(20);
        result.P.CopyTo(sorted.P);
        sorted.CorrectByHolm();
        Assert.Equal(sorted.Fdr, result.PFdr.ToArray());
    }

    [Fact]
    public void PermutationsAreBijectionsAndEven()
    {
        int[] landings = new int[25];
        for (int surrogate = 0; surrogate < 20_000; surrogate++)
        {
            int[] order = [.. Enumerable.Range(0, 5).Select(index => SurrogateRandom.Permute(SurrogateRandom.Key(7, surrogate), index, 5, SurrogateRandom.Side(5)))];
            Assert.Equal([0, 1, 2, 3, 4], order.Order());
            landings[5 * order[0] + order[1]]++;
        }

        Assert.All(landings.Where((_, at) => at % 6 != 0), count => Assert.InRange(count, 880, 1120));
    }

    [Fact]
    public void RandomNumbersFollowTheSourceRowAndTheSeedAlone()
    {
        var recording = TestRecording.Random(1, 20, 300, 5);
        double[] PValuesOf(string input, params object[] options)
        {
            Run(["significance", input, "-o", Output, "--null", "jitter", "--jitter", 0.3, "--surrogates", 100, .. options]);
            return Read<double[]>("p");
        }

        double[] all = PValuesOf(recording.WriteNwb(Input), "--threads", 1);
        Assert.Equal(all, PValuesOf(recording.WriteTrialFile(In("trials.h5")), "--threads", 3));
        Assert.NotEqual(all, PValuesOf(Input, "--seed", 1));
        Assert.Equal(all[20..], PValuesOf((recording with { Starts = [double.NaN, .. recording.Starts[1..]] }).WriteNwb(Input)));
    }

    [Theory]
    [InlineData("--jitter SECONDS", "--null", "jitter")]
    [InlineData("--analytic works", "--null", "relabel", "--analytic")]
    [InlineData("Harmonic 0", "--harmonic", "0")]
    public void MeaninglessTestsAreRefused(string naming, params string[] options) => AssertRefused(naming, ["significance", Repository.Sample, "-o", Output, .. options]);
}
