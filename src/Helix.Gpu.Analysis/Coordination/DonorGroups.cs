using Helix.Gpu.Fingerprints;
using Helix.Gpu.Planning;

namespace Helix.Gpu.Analysis;

/// <summary>Rows that may stand in for each other: those of one label, and under sliding windows of one place in the trial.</summary>
internal static class DonorGroups
{
    /// <param name="rows">Each group keeps their order.</param>
    /// <param name="labels">Of all rows; null if they are alike.</param>
    /// <param name="timesInTrial">Where each row's window lies in its trial; null unless they slide within trials.</param>
    public static int[][] Of(IEnumerable<int> rows, Labels? labels, double[]? timesInTrial)
    {
        long[]? places = timesInTrial is null ? null : Places(timesInTrial);

        // Where no place comes twice, the windows slide along one recording, and each is a trial to the others.
        places = places?.Distinct().Count() < places?.Length ? places : null;
        return [.. rows.GroupBy(row => (labels?.Of[row] ?? 0, places?[row] ?? 0)).Select(group => group.ToArray())];
    }

    /// <summary>The count-free sums of one group's rows, from that group's own mean phasors.</summary>
    public static NeuronRows CountFree(HarmonicSums sums, TransformJob job, int[] rows, AnalysisOptions options) =>
        CountFreeSums.Of(sums[job.Harmonic].Trials(rows), sums.Counts.Trials(rows), options);

    /// <summary>Numbers the times, so that those which differ only by rounding are one place.</summary>
    private static long[] Places(double[] times)
    {
        const double Rounding = 5e-7;
        long[] places = new long[times.Length];
        int[] order = [.. Enumerable.Range(0, times.Length).OrderBy(row => times[row])];
        for (int at = 1; at < order.Length; at++)
        {
            places[order[at]] = places[order[at - 1]] + (times[order[at]] - times[order[at - 1]] > Rounding ? 1 : 0);
        }

        return places;
    }
}
