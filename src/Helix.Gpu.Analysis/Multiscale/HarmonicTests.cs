using Helix.Gpu.Distances;
using Helix.Gpu.Fingerprints;
using static Helix.Gpu.Kernels.Jit.Compile;

namespace Helix.Gpu.Analysis;

/// <summary>Whether the labels differ in their counts, and in the count-free sums of each harmonic.</summary>
internal static class HarmonicTests
{
    // The sums are in single precision.
    private const double Slack = 1e-5;

    /// <summary>Findings without a decoding. One harmonic's kernel is held at a time.</summary>
    public static MultiscaleFindings Of(
        HarmonicSums sums, int[] harmonics, LabelDesign design, KernelWork work, long spareBytes, AnalysisOptions options)
    {
        int rows = sums.Counts.Count;
        bool averages = design.Observations.Length < rows;
        int[] places = averages
            ? [.. Enumerable.Range(0, design.Observations.Length)]
            : Array.ConvertAll(design.Observations, own => own[0]);
        var separations = new Separations(design, places);
        using var kernel = new Triangle(rows);
        using var ofMeans = averages ? new Triangle(places.Length) : null;
        using var countCache = new RowCache(spareBytes / 2);
        using var sumCache = new RowCache(spareBytes / 2);
        var counts = countCache.Hold(sums.Counts, work.Team);
        double[][] byHarmonic = new double[harmonics.Length][];
        foreach (var (at, harmonic) in harmonics.Index())
        {
            var values = harmonic == 0 ? counts : CountFreeSums.Of(sumCache.Hold(sums[harmonic], work.Team), counts, options);
            work.Gram.Fill(new ScaledSums(values, work.Team, options.Cancellation).Rows, kernel);
            if (ofMeans is not null)
            {
                Average(kernel, design.Observations, ofMeans);
                Centre(ofMeans);
            }

            byHarmonic[at] = separations.Of(ofMeans ?? kernel, work.Team, options.Cancellation);
            options.OnProgress?.Invoke((at + 1.0) / harmonics.Length);
        }

        return Correct(harmonics, byHarmonic, options.Alpha) with { IsBlocked = design.IsBlocked, Doubt = design.Doubt, TrialsUsed = rows };
    }

    private static MultiscaleFindings Correct(int[] harmonics, double[][] byHarmonic, double alpha)
    {
        double[] timingDraws = LargestOfEachDraw(harmonics[0] == 0 ? byHarmonic[1..] : byHarmonic);
        var timingNull = new NullDistribution(timingDraws, Slack);
        var labelNull = new NullDistribution(LargestOfEachDraw(byHarmonic), Slack);
        var evidence = new HarmonicEvidence[harmonics.Length];
        foreach (var (at, harmonic) in harmonics.Index())
        {
            double seen = byHarmonic[at][0];
            evidence[at] = new(harmonic, seen, (harmonic == 0 ? labelNull : timingNull).P(seen));
        }

        bool hasTiming = harmonics[^1] > 0;
        int mayExceed = Math.Min((int)Math.Floor(alpha * Separations.Labellings + 1e-9), Resampling.Draws) - 1;
        return new()
        {
            Evidence = evidence,
            LabelP = labelNull.P(evidence.Max(each => each.Separation)),
            TimingP = hasTiming ? evidence.Where(each => each.Harmonic > 0).Min(each => each.P) : null,
            TimingThreshold = hasTiming && mayExceed >= 0 ? timingDraws.OrderDescending().ElementAt(mayExceed) : double.PositiveInfinity,
        };
    }

    private static double[] LargestOfEachDraw(double[][] byHarmonic)
    {
        double[] largest = new double[Resampling.Draws];
        Array.Fill(largest, double.NegativeInfinity);
        foreach (double[] separations in byHarmonic)
        {
            for (int draw = 0; draw < largest.Length; draw++)
            {
                largest[draw] = Math.Max(largest[draw], separations[1 + draw]);
            }
        }

        return largest;
    }

    /// <summary>The dot product of two means is the mean of the dot products.</summary>
    [MethodImpl(Hot)]
    private static void Average(Triangle kernel, int[][] observations, Triangle target)
    {
        for (int first = 0; first < observations.Length; first++)
        {
            for (int second = first; second < observations.Length; second++)
            {
                double sum = 0;
                foreach (int row in observations[first])
                {
                    foreach (int column in observations[second])
                    {
                        sum += kernel[row, column];
                    }
                }

                target.From(first)[second - first] = (float)(sum / observations[first].Length / observations[second].Length);
            }
        }
    }

    [MethodImpl(Hot)]
    private static void Centre(Triangle kernel)
    {
        double[] means = new double[kernel.Size];
        for (int row = 0; row < kernel.Size; row++)
        {
            for (int column = 0; column < kernel.Size; column++)
            {
                means[row] += (double)kernel[row, column] / kernel.Size;
            }
        }

        double grandMean = means.Average();
        for (int row = 0; row < kernel.Size; row++)
        {
            var entries = kernel.From(row);
            for (int at = 0; at < entries.Length; at++)
            {
                entries[at] = (float)(entries[at] - means[row] - means[row + at] + grandMean);
            }
        }
    }
}
