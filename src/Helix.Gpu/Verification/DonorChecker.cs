using Helix.Gpu.Backends.Cpu;
using Helix.Gpu.Backends.Reference;
using Helix.Gpu.Planning;
using Helix.Gpu.Sampling;
using Helix.Gpu.Surrogates;

namespace Helix.Gpu.Verification;

/// <summary>Checks a back end's counts under the trials null, as <see cref="SurrogateChecker"/> does for the others.</summary>
internal sealed class DonorChecker(TransformJob job, VerifyMode mode, string device)
{
    private const int SampledColumns = 2, ColumnsAtOnce = 64;

    /// <summary>
    /// Recomputes one surrogate, and recounts some or all helices of every trial. Returns that surrogate's error, or throws.
    /// </summary>
    public double Check(Donors donors, ReadOnlySpan<float> thresholds, ReadOnlySpan<int> counts, ReadOnlySpan<float> maxima)
    {
        var random = new SeededRandom(1, donors.Key);
        int sample = random.Next(maxima.Length);
        float[] largest = [0];
        using (var cpu = CpuBackend.Create(job, null))
        using (var counter = cpu.OpenCounter(1))
        {
            counter.Count(donors, sample, [], [], largest);
        }

        double expected = Math.Sqrt(largest[0]);
        double typical = TypicalMagnitude(donors);
        bool agrees = !counts.ContainsAnyExceptInRange(0, maxima.Length);
        foreach (float maximum in maxima)
        {
            agrees &= float.IsFinite(maximum);
        }

        int recounted = mode == VerifyMode.All ? job.Columns : SampledColumns;
        foreach (int[] columns in RowChecker.Spread(job.Columns, recounted, random.Next(job.Columns)).Chunk(ColumnsAtOnce))
        {
            agrees &= Recounts(donors, columns, typical, thresholds, counts, maxima.Length);
        }

        double scale = Math.Max(Math.Max(expected, typical), float.Epsilon);
        double error = agrees ? Math.Abs(Math.Sqrt(maxima[sample]) - expected) / scale : double.NaN;
        Verifier.Require(error, SurrogateJob.TieSlack, device, "the surrogates of the trials null");
        return error;
    }

    /// <summary>The root mean square of |μ*_k| over surrogates.</summary>
    private double TypicalMagnitude(Donors donors)
    {
        double energy = 0;
        for (int trial = 0; trial < donors.Count; trial++)
        {
            foreach (var value in donors.Values(trial))
            {
                energy += RowChecker.Square(value.ToComplex());
            }
        }

        return Math.Sqrt(energy / donors.Count) / job.Neurons;
    }

    private bool Recounts(Donors donors, int[] columns, double typical, ReadOnlySpan<float> thresholds, ReadOnlySpan<int> counts,
        int surrogates)
    {
        // Each threshold twice: raised by the slack for the least that its count can be, and lowered for the most.
        int size = thresholds.Length / job.Columns * columns.Length;
        int PlaceOf(int at) => at / columns.Length * job.Columns + columns[at % columns.Length];
        float[] bounds = new float[2 * size];
        for (int at = 0; at < size; at++)
        {
            double magnitude = Math.Sqrt(thresholds[PlaceOf(at)]);
            bounds[at] = (float)Math.Pow(SurrogateJob.Reach(magnitude, typical, -1), 2);
            bounds[size + at] = (float)Math.Pow(SurrogateJob.Reach(magnitude, typical, 1), 2);
        }

        int[] helices = Array.ConvertAll(columns, job.HelixAt);
        int[] recounts = new int[bounds.Length];
        using var direct = CpuBackend.Create(job with { Chosen = helices, Kernel = TransformKernel.Direct }, null);
        using var counter = mode == VerifyMode.All ? new ReferenceCounter(job.Neurons, helices) : direct.OpenCounter(1);
        counter.Count(donors, 0, bounds, recounts, new float[surrogates]);
        bool agrees = true;
        for (int at = 0; at < size; at++)
        {
            agrees &= counts[PlaceOf(at)] >= recounts[at] && counts[PlaceOf(at)] <= recounts[size + at];
        }

        return agrees;
    }
}
