using Helix.Gpu.IO.Containers.Tables;
using Helix.Gpu.IO.Results;

namespace Helix.Gpu.Cli.Runs;

/// <summary>Counts, for each label and helix, the trials in which the helix is significant.</summary>
internal sealed class SignificantShare(TrialLabels labels, int columns, double alpha)
{
    private readonly int[] counts = new int[labels.Labels!.Count * columns];

    /// <summary>Null if the file has no p-values.</summary>
    public static SignificantShare? FromFile(FingerprintFile file, IReadOnlyList<int> helices, TrialLabels labels, double alpha)
    {
        if (file.PerValue("p_fdr")?.OpenReader() is not { } reader)
        {
            return null;
        }

        var share = new SignificantShare(labels, helices.Count, alpha);
        int[] columns = file.Fingerprints.ColumnsOf(helices);
        double[] row = new double[file.Fingerprints.Columns];
        foreach (int trial in labels.Kept)
        {
            reader.Read((long)trial * row.Length, row);
            share.Add(trial, Column.Take(row, columns));
        }

        return share;
    }

    /// <summary>From any thread.</summary>
    public void Add(int trial, double[] p)
    {
        for (int column = 0; labels.LabelOf[trial] >= 0 && column < columns; column++)
        {
            if (p[column] <= alpha)
            {
                Interlocked.Increment(ref counts[labels.LabelOf[trial] * columns + column]);
            }
        }
    }

    /// <summary>Labels × helices.</summary>
    public double[] Shares()
    {
        int[] sizes = [.. Enumerable.Range(0, labels.Labels!.Count).Select(label => labels.Labels.RowsOf(label).Length)];
        return [.. counts.Select((count, at) => (double)count / sizes[at / columns])];
    }
}
