using Helix.Gpu.Backends;
using Helix.Gpu.Backends.Cpu;
using Helix.Gpu.Fingerprints;
using Helix.Gpu.Kernels.Memory;
using Helix.Gpu.Kernels.Numerics;
using Helix.Gpu.Kernels.Simd;
using Helix.Gpu.Messages;
using Helix.Gpu.Planning;
using Helix.Gpu.Sampling;
using Helix.Gpu.Surrogates;
using Helix.Gpu.Threading;
using static Helix.Gpu.Kernels.Jit.Compile;

namespace Helix.Gpu.Analysis;

/// <summary>
/// The trials null, trial by trial. The fingerprint of a trial's centred count-free sums is tested against surrogates that take each
/// neuron's from a random trial of the same label, its own included. One set of surrogates serves all trials of a label.
/// </summary>
internal static unsafe class TrialShuffle
{
    private const long Stream = -20;
    private const int MostThresholds = 1 << 26;

    /// <param name="sums">With the job's harmonic.</param>
    /// <param name="job">The harmonic and the helices.</param>
    /// <param name="labels">Null if all trials are alike.</param>
    /// <param name="timesInTrial">Where each row's window lies in its trial; null unless they slide within trials.</param>
    /// <param name="options">The surrogates, and where to compute them.</param>
    /// <param name="take">Takes each row and its p-values, which are valid until it returns. It is called from any thread.</param>
    public static void Test(
        HarmonicSums sums, TransformJob job, Labels? labels, double[]? timesInTrial, SignificanceOptions options, Action<int, PValues> take)
    {
        job = job with { Surrogates = options.SurrogateJob, Precision = Precision.Single, Kernel = TransformKernel.Auto };
        int total = sums.Counts.Count;
        int[][] groups = DonorGroups.Of(Enumerable.Range(0, total), labels, timesInTrial);
        WarnOfLoneRows(groups, timesInTrial is null ? "trial" : "window", options);

        using var counter = BackendChoice.OpenDonors(job, options.Compute, groups.Length);
        int most = RowsAtOnce(job, groups.Select(rows => rows.Length).DefaultIfEmpty(1).Max(), counter, options);
        using var thresholdMemory = NativeBuffer.Of<float>((long)most * job.Columns);
        using var countMemory = NativeBuffer.Of<int>((long)most * job.Columns);
        using var cpu = new CpuBackend<float>(job, SimdKernels<float>.Of(options.Compute.SimdBits));
        using var team = new ThreadTeam(options.Resources.Threads);
        using var runner = cpu.OpenRunner(team);
        float[] maxima = new float[options.Surrogates];
        int done = 0;
        foreach (var (group, rows) in groups.Index())
        {
            using var donors = new Donors(rows.Length, job.Neurons, (long)new SeededRandom(options.Seed, Stream, group).NextBits());
            Residuals.Read(DonorGroups.CountFree(sums, job, rows, options), 0, rows.Length, (ComplexSingle*)donors.Row(0), job.Neurons);
            for (int first = 0; first < rows.Length; first += most)
            {
                int[] tested = rows[first..Math.Min(first + most, rows.Length)];
                var thresholds = new Span<float>(thresholdMemory.As<float>(), tested.Length * job.Columns);
                var counts = new Span<int>(countMemory.As<int>(), thresholds.Length);
                FillThresholds(job, runner, donors, first, thresholds);
                void Report(double share) => options.OnProgress?.Invoke((done + share * tested.Length) / total);
                counter.Count(donors, thresholds, counts, maxima, Report, options.Cancellation);
                Deliver(job.Columns, tested, thresholds, counts, maxima, take, options.Cancellation);
                done += tested.Length;
            }
        }
    }

    /// <summary>Refuses trials of which none has another to draw from.</summary>
    public static void RequireDonors(int rows, Labels? labels, double[]? timesInTrial)
    {
        if (DonorGroups.Of(Enumerable.Range(0, rows), labels, timesInTrial).Length < rows)
        {
            return;
        }

        throw new HelixInputException(labels is null
            ? $"The trials null draws from other trials, but it was given {Wording.Count(rows, "trial")}. Give more, or choose another null."
            : "The trials null draws from other trials of the same label, but every trial has a label of its own. Choose a column of conditions.");
    }

    private static void WarnOfLoneRows(int[][] groups, string noun, AnalysisOptions options)
    {
        int alone = groups.Count(rows => rows.Length == 1);
        if (alone > 0)
        {
            options.Warn($"The trials null has no other trial of the same kind to draw from for {Wording.Count(alone, noun)}. Every p there is 1.");
        }
    }

    /// <summary>How many rows are counted at once. With fewer, the same surrogates are only drawn more often.</summary>
    private static int RowsAtOnce(TransformJob job, int mostDonors, SupervisedDonors counter, SignificanceOptions options)
    {
        var resources = options.Resources;
        long donors = 8L * (mostDonors + 2) * job.Neurons;
        long held = donors + SupervisedDonors.Bytes(job, resources.Threads + 1) + 32L * job.Columns + 24L * options.Surrogates;
        long perRow = (8L + counter.BytesPerThreshold) * job.Columns;
        resources.Require(held + perRow, $"The trials null, which draws from {Wording.Count(mostDonors, "trial")} at once,");
        long spare = held > resources.MemoryBytes ? donors / 4 : resources.MemoryBytes - held;
        return (int)Math.Clamp(Math.Min(spare / perRow, MostThresholds / job.Columns), 1, mostDonors);
    }

    /// <summary>What a surrogate's |μ*|² must reach to count against each helix of some of the donors themselves.</summary>
    [MethodImpl(Hot)]
    private static void FillThresholds(TransformJob job, RowRunner<float> runner, Donors donors, int first, Span<float> thresholds)
    {
        using var results = NativeBuffer.Of<ComplexValue<float>>((long)runner.RowsAtOnce * job.Columns);
        int trials = thresholds.Length / job.Columns;
        for (int done = 0, at = 0; done < trials; done += runner.RowsAtOnce)
        {
            int rows = Math.Min(runner.RowsAtOnce, trials - done);
            for (int row = 0; row < rows; row++)
            {
                donors.Values(first + done + row).CopyTo(new(runner.Sums(row), job.Neurons));
            }

            var value = results.As<ComplexValue<float>>();
            runner.Run(rows, value);
            for (int row = 0; row < rows; row++)
            {
                double typical = Math.Sqrt(Residuals.Energy(donors.Values(first + done + row)));
                for (int column = 0; column < job.Columns; column++, value++)
                {
                    double magnitude = Math.Sqrt((double)value->Re * value->Re + (double)value->Im * value->Im);
                    double reach = SurrogateJob.Reach(magnitude, typical) / job.Neurons;
                    thresholds[at++] = (float)(reach * reach);
                }
            }
        }
    }

    private static void Deliver(
        int columns, int[] rows, Span<float> thresholds, Span<int> counts, float[] maxima, Action<int, PValues> take,
            CancellationToken cancellation)
    {
        using var memory = NativeBuffer.Of<int>(2L * columns + maxima.Length);
        var tally = new SurrogateTally(memory.As<int>(), columns, maxima.Length);
        var values = new PValues(columns);

        // Each row sorts them again, which is quick once they are in order.
        Array.Sort(maxima);
        maxima.CopyTo(tally.Maxima);
        for (int at = 0; at < rows.Length; at++)
        {
            cancellation.ThrowIfCancellationRequested();
            counts.Slice(at * columns, columns).CopyTo(tally.Reached);
            tally.CountFamily(thresholds.Slice(at * columns, columns));
            values.FromCounts(tally);
            take(rows[at], values);
        }
    }
}
