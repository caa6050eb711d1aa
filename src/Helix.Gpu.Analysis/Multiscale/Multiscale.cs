using Helix.Gpu.Distances;
using Helix.Gpu.Fingerprints;

namespace Helix.Gpu.Analysis;

/// <summary>Tests and decodes labels from the kernels of the neuron sums at many harmonics.</summary>
internal static class Multiscale
{
    private const string Subject = "The multiscale analysis";
    private const double TestsShare = 0.5;

    /// <summary>The tests are given even where the labels cannot be decoded.</summary>
    /// <param name="sums">At all of the harmonics.</param>
    /// <param name="harmonics">At least one.</param>
    /// <param name="labels">One for each row of sums.</param>
    /// <param name="options">The folds, the permutations of the decoding, and what all analyses take.</param>
    public static MultiscaleFindings Of(HarmonicSums sums, int[] harmonics, Labels labels, DecodeOptions options)
    {
        harmonics = [.. harmonics.Distinct().Order()];
        using var work = Open(sums, harmonics, labels, options);
        var trials = Choose(sums, labels, options);
        long spareBytes = Require(trials, harmonics, options);
        var tests = HarmonicTests.Of(trials.Sums, harmonics, trials.Design, work, spareBytes, Part(options, 0, TestsShare));
        return Decode(tests, trials, harmonics, work, Part(options, TestsShare, 1));
    }

    /// <summary>Decodes each of some sets of rows by itself, without the tests. Each set has every label.</summary>
    public static MultiscaleFindings[] DecodeEach(HarmonicSums sums, int[] harmonics, Labels labels, int[][] sets, DecodeOptions options)
    {
        using var work = Open(sums, harmonics, labels, options);
        var findings = new MultiscaleFindings[sets.Length];
        foreach (var (at, rows) in sets.Index())
        {
            var trials = Choose(sums.Trials(rows), labels.Take(rows), options);
            var untested = new MultiscaleFindings { IsBlocked = trials.Design.IsBlocked, TrialsUsed = trials.Labels.Of.Length };
            findings[at] = Decode(untested, trials, harmonics, work, Part(options, (double)at / sets.Length, (at + 1.0) / sets.Length));
        }

        return findings;
    }

    /// <summary>The least that the work needs.</summary>
    public static long Bytes(int rows, int neurons, int labels, int harmonics, int threads)
    {
        long tests = 2 * Triangle.Bytes(rows) + Separations.Bytes(rows, threads);
        long decoder = KernelDecoder.Bytes(rows, labels, threads);
        return GramBlocks.WorkingBytes(rows) + (harmonics + 1) * ScaledSums.Bytes(neurons) + Math.Max(tests, decoder);
    }

    /// <summary>Wilson's 95 % interval of a share.</summary>
    public static (double Low, double High) Wilson(double share, int trials)
    {
        const double Z = 1.959963984540054;
        double pull = Z * Z / trials;
        double centre = (share + pull / 2) / (1 + pull);
        double reach = Z * Math.Sqrt((share * (1 - share) + pull / 4) / trials) / (1 + pull);
        return (share == 0 ? 0 : centre - reach, share == 1 ? 1 : centre + reach);
    }

    private static KernelWork Open(HarmonicSums sums, int[] harmonics, Labels labels, DecodeOptions options)
    {
        labels.CheckCount(sums.Counts.Count);
        return new(Math.Min(sums.Counts.Count, StratifiedSample.MostTrials), 2L * harmonics.Length * sums.Counts.Neurons, options);
    }

    private static Chosen Choose(HarmonicSums sums, Labels labels, DecodeOptions options)
    {
        int[]? sample = StratifiedSample.Of(labels, Subject, options);
        var used = sample is null ? labels : labels.Take(sample);
        return new(sample is null ? sums : sums.Trials(sample), used, new(used, options), sample);
    }

    private static DecodeOptions Part(DecodeOptions options, double from, double to) =>
        (DecodeOptions)options.Part(from, to);

    /// <summary>Returns what the least that the work needs leaves of the budget.</summary>
    private static long Require(Chosen trials, int[] harmonics, DecodeOptions options)
    {
        var resources = options.Resources;
        var (rows, neurons, _) = trials.Sums.Counts;
        long least = Bytes(rows, neurons, trials.Labels.Count, harmonics.Length, resources.Threads);
        resources.Require(least, $"{Subject} of {rows:N0} trials");
        return resources.MemoryBytes - least;
    }

    private static MultiscaleFindings Decode(
        MultiscaleFindings tests, Chosen trials, int[] harmonics, KernelWork work, DecodeOptions options)
    {
        tests = tests with { Sample = trials.Sample };
        Folds folds;
        try
        {
            Decoding.CheckFolds(trials.Labels, options.Folds);
            folds = new(trials.Labels, trials.Design, options.Folds, options.Seed, permutation: 0);
        }
        catch (HelixInputException refusal)
        {
            return tests with { WhyNotDecoded = refusal.Message };
        }

        double countsFrom = 1 - 1.0 / (3 + options.Permutations);
        if (CrossValidate(trials, harmonics, folds, work, Part(options, 0, countsFrom)) is not { } decoding)
        {
            string same = harmonics is [0] ? "spike counts" : "spikes, as far as these harmonics show";
            string why = $"Every trial has the same {same}, so there is nothing to decode. Check the windows and neurons.";
            return tests with { WhyNotDecoded = why };
        }

        var counts = CrossValidate(trials, [0], folds, work, Part(options, countsFrom, 1) with { Permutations = 0 });
        if (counts is null)
        {
            options.Warn("Every trial has the same spike counts, so there is no baseline from counts alone.");
        }

        int independent = trials.Labels.Groups.Length;
        return tests with
        {
            Decoding = decoding,
            Counts = counts,
            Interval = Wilson(decoding.Accuracy, independent),
            CountsInterval = counts is null ? null : Wilson(counts.Accuracy, independent),
            Folds = folds.Count,
        };
    }

    /// <summary>Null if all trials are the same at these harmonics.</summary>
    private static Decoding? CrossValidate(Chosen trials, int[] harmonics, Folds folds, KernelWork work, DecodeOptions options)
    {
        var sums = Array.ConvertAll(harmonics, harmonic => trials.Sums[harmonic]);
        using var kernels = new HarmonicKernels(sums, work, Require(trials, harmonics, options), options.Cancellation);
        if (kernels.Count == 0)
        {
            return null;
        }

        using var decoder = new KernelDecoder(kernels, work.Team, options.Cancellation);
        int rounds = 1 + options.Permutations;
        int[] Predict(Folds own, int round) => decoder.Predict(own, share => options.OnProgress?.Invoke((round + share) / rounds));
        static int Correct(Folds own, int[] predicted) => own.LabelOf.Where((label, row) => label == predicted[row]).Count();

        int[] observed = Predict(folds, 0);
        int asGood = 1;
        for (int round = 1; round < rounds; round++)
        {
            var permuted = new Folds(trials.Labels, trials.Design, options.Folds, options.Seed, round);
            asGood += Correct(permuted, Predict(permuted, round)) >= Correct(folds, observed) ? 1 : 0;
        }

        return new(trials.Labels, observed, rounds > 1 ? (double)asGood / rounds : null);
    }

    private sealed record Chosen(HarmonicSums Sums, Labels Labels, LabelDesign Design, int[]? Sample);
}
