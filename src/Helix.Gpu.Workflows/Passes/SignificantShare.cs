using Helix.Gpu.Analysis;
using Helix.Gpu.IO.Containers.Tables;
using Helix.Gpu.IO.Results;

namespace Helix.Gpu.Workflows.Passes;

/// <summary>Counts, for each label and helix, the trials in which the helix is significant.</summary>
internal sealed class SignificantShare(Labels labels, int columns, double alpha)
{
    private readonly int[] counts = new int[labels.Count * columns];

    /// <summary>Null if the file has no p-values.</summary>
    public static SignificantShare? FromFile(FingerprintFile file, IReadOnlyList<int> helices, TrialLabels labelled, double alpha)
    {
        if (file.PerValue("p_fdr")?.OpenReader() is not { } reader)
        {
            return null;
        }

        var share = new SignificantShare(labelled.Labels!, helices.Count, alpha);
        int[] columns = file.Fingerprints.ColumnsOf(helices);
        double[] stored = new double[file.Fingerprints.Columns];
        for (int trial = 0; trial < labelled.Kept.Length; trial++)
        {
            reader.Read((long)labelled.Kept[trial] * stored.Length, stored);
            share.Add(trial, Column.Take(stored, columns));
        }

        return share;
    }

    /// <summary>Adds one of the labelled trials, from any thread.</summary>
    public void Add(int trial, double[] p)
    {
        int first = labels.Of[trial] * columns;
        for (int column = 0; column < columns; column++)
        {
            if (p[column] <= alpha)
            {
                Interlocked.Increment(ref counts[first + column]);
            }
        }
    }

    /// <summary>Labels × helices.</summary>
    public double[] Shares()
    {
        int[] sizes = [.. Enumerable.Range(0, labels.Count).Select(label => labels.RowsOf(label).Length)];
        return [.. counts.Select((count, at) => (double)count / sizes[at / columns])];
    }
}
