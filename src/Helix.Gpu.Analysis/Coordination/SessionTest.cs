using Helix.Gpu.Backends.Cpu;
using Helix.Gpu.Fingerprints;
using Helix.Gpu.Kernels.Memory;
using Helix.Gpu.Kernels.Simd;
using Helix.Gpu.Messages;
using Helix.Gpu.Planning;
using Helix.Gpu.Sampling;
using Helix.Gpu.Threading;
using static Helix.Gpu.Kernels.Jit.Compile;

namespace Helix.Gpu.Analysis;

/// <summary>
/// Coordination over a whole session. Each helix's power, summed over the trials, is tested against the largest of each draw that
/// permutes every neuron's trials within short stretches. The stretches are centred, so slow change does not count.
/// </summary>
internal static unsafe class SessionTest
{
    private const int LeastStretch = 3;
    private const long PermutationStream = -21, SampleStream = -22;

    // The power is summed in single precision, and draws that only reorder it must tie.
    private const double TieSlack = 2e-5;

    // Each part reads all stretches for its own draws. With this many, the reading costs little.
    private const int MostDrawsInAPart = 128;

    public static SessionFindings Of(HarmonicSums sums, TransformJob job, Labels? labels, Timeline timeline, AnalysisOptions options) =>
        Of(sums, job, labels, null, timeline, options);

    /// <summary>The same for windows that slide within trials. A stretch holds one place in consecutive trials.</summary>
    public static SessionFindings Of(
        HarmonicSums sums, TransformJob job, Labels? labels, double[]? timesInTrial, Timeline timeline, AnalysisOptions options)
    {
        job = job with { Precision = Precision.Single, Kernel = TransformKernel.Auto };
        bool isUnequal = timeline.WarnOfUnequalLengths(options);
        int[][] groups = Array.FindAll(DonorGroups.Of(timeline.WithoutOverlap(), labels, timesInTrial), rows => rows.Length > 1);
        long meanPhasorBytes = 8L * groups.Length * job.Neurons;
        options.Resources.Require(meanPhasorBytes, "The test of coordination");
        var stretches = Sample([.. groups.SelectMany(rows => Stretches(sums, job, rows, labels?.Of[rows[0]] ?? 0, options))], options);

        float[] seen = new float[job.Columns];
        double[] maxima = new double[Resampling.Draws];
        double mean = stretches.Length == 0 ? 0 : SumPower(job, stretches, seen, maxima, meanPhasorBytes, options);
        var distribution = new NullDistribution(maxima, TieSlack);
        int trials = stretches.Sum(stretch => stretch.Count);
        string? sizeDoubt = SizeDoubt(distribution, Math.Max(maxima.Max(), seen.Max()), trials, options);
        return new()
        {
            P = Array.ConvertAll(seen, power => distribution.P(power)),
            Power = Array.ConvertAll(seen, power => mean > 0 ? power / mean : 0),
            Threshold = mean > 0 ? CriticalPower(maxima, options.Alpha) / mean : 1,
            TrialsUsed = trials,
            Doubt = isUnequal ? "the windows' lengths are unequal, which moves all neurons' phases together" : sizeDoubt,
        };
    }

    private static IEnumerable<TrialStretch> Stretches(HarmonicSums sums, TransformJob job, int[] rows, int label, AnalysisOptions options)
    {
        var values = DonorGroups.CountFree(sums, job, rows, options);
        foreach (var range in Resampling.Stretches(rows.Length, LeastStretch))
        {
            // The key leaves out the place in the trial: a neuron's windows of one trial may be alike, so they move together.
            var (first, count) = range.GetOffsetAndLength(rows.Length);
            long key = (long)new SeededRandom(options.Seed, PermutationStream, ((long)label << 32) + first).NextBits();
            yield return new(values, first, count, key);
        }
    }

    private static TrialStretch[] Sample(TrialStretch[] stretches, AnalysisOptions options)
    {
        int trials = stretches.Sum(stretch => stretch.Count);
        if (trials <= StratifiedSample.MostTrials)
        {
            return stretches;
        }

        // They are listed label by label, so even steps from a random start take each label's share.
        int taken = (int)Math.Ceiling((double)StratifiedSample.MostTrials / trials * stretches.Length);
        long start = new SeededRandom(options.Seed, SampleStream).Next(stretches.Length);
        TrialStretch[] sample = [.. Enumerable.Range(0, taken).Select(step => stretches[(start + (long)step * stretches.Length) / taken])];
        options.Warn(
            $"The test of coordination over the session took a sample of {sample.Sum(stretch => stretch.Count):N0} of the {trials:N0} trials, "
            + "drawn by the seed from each label.");
        return sample;
    }

    /// <summary>Fills each helix's power and each draw's largest, and returns the mean power under the null.</summary>
    private static double SumPower(TransformJob job, TrialStretch[] stretches, float[] seen, double[] maxima, long held,
        AnalysisOptions options)
    {
        var kernels = SimdKernels<float>.Of(options.Compute.SimdBits);
        using var cpu = new CpuBackend<float>(job, kernels);
        int longest = stretches.Max(stretch => stretch.Count);
        var (threads, drawsEach) = Fit(job, StretchPower.Bytes(job, cpu, longest), held + 20L * job.Columns, options);
        int parts = (Resampling.Draws + drawsEach - 1) / drawsEach;
        double mean = 0;
        long done = 0;
        ThreadTeam.For(threads, parts, (part, _) =>
        {
            int first = part * drawsEach;
            int draws = Math.Min(drawsEach, Resampling.Draws - first);
            using var summer = new StretchPower(job, cpu, kernels.Coordination(), longest);
            using var power = NativeBuffer.Zeroed(4L * draws * job.Columns);
            foreach (var stretch in stretches)
            {
                options.Cancellation.ThrowIfCancellationRequested();
                summer.Load(stretch);
                summer.AddDraws(first, draws, power.As<float>());
                if (part == 0)
                {
                    fixed (float* observed = seen)
                    {
                        mean += summer.AddObserved(observed);
                    }
                }

                options.OnProgress?.Invoke((double)Interlocked.Add(ref done, draws) / Resampling.Draws / stretches.Length);
            }

            for (int draw = 0; draw < draws; draw++)
            {
                maxima[first + draw] = Largest(new(power.As<float>() + (long)draw * job.Columns, job.Columns));
            }
        });
        return mean;
    }

    /// <summary>The threads, and the draws that each makes at a time, within the budget. Every draw's sum is the same with any.</summary>
    private static (int Threads, int DrawsEach) Fit(TransformJob job, long perThread, long held, AnalysisOptions options)
    {
        const int Lanes = 16;
        var resources = options.Resources;
        long perDraw = 4L * job.Columns;
        resources.Require(held + perThread + perDraw, "The test of coordination");
        long free = Math.Max(resources.MemoryBytes - held, perThread + (resources.MayGrow ? Lanes : 1) * perDraw);
        int threads = (int)Math.Clamp(free / (perThread + Lanes * perDraw), 1, resources.Threads);
        int evenShare = ((Resampling.Draws - 1) / threads / Lanes + 1) * Lanes;
        return (threads, (int)Math.Clamp((free / threads - perThread) / perDraw, 1, Math.Min(evenShare, MostDrawsInAPart)));
    }

    [MethodImpl(Hot)]
    private static float Largest(ReadOnlySpan<float> values)
    {
        float largest = 0;
        foreach (float value in values)
        {
            largest = Math.Max(largest, value);
        }

        return largest;
    }

    private static double CriticalPower(double[] maxima, double alpha)
    {
        int mayReach = (int)Math.Floor(alpha * (maxima.Length + 1) + 1e-9) - 1;
        return maxima.OrderDescending().ElementAt(Math.Clamp(mayReach, 0, maxima.Length - 1)) / (1 - TieSlack);
    }

    /// <summary>With few trials and neurons the draws repeat, and many tie with the largest power that there can be.</summary>
    private static string? SizeDoubt(NullDistribution distribution, double largest, int trials, AnalysisOptions options)
    {
        const double LeastP = 1.0 / (1 + Resampling.Draws);
        double atLargest = distribution.P(largest);
        double leastP = atLargest > 2.5 * LeastP ? atLargest : LeastP;
        if (leastP <= options.Alpha)
        {
            return null;
        }

        string doubt = $"permuting {Wording.Count(trials, "trial")} of these neurons cannot give a p below about {leastP:G2}";
        if (largest == 0)
        {
            doubt = trials == 0 ? "no two trials of one kind lie apart in time" : "no neuron's timing varies from trial to trial";
        }

        options.Warn($"No coordination over the session can reach the level of {options.Alpha}: {doubt}.");
        return doubt;
    }
}
