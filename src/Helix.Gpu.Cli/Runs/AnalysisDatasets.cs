using System.Runtime.InteropServices;
using Helix.Gpu.Analysis;
using Helix.Gpu.IO.Containers.Hdf5;
using Helix.Gpu.IO.Results;

namespace Helix.Gpu.Cli.Runs;

/// <summary>How each analysis's result is laid out in a file.</summary>
internal static class AnalysisDatasets
{
    public static LargeDataset[] PValues(int trials, int columns) => [.. ((string[])["p", "p_fdr", "p_fwer"]).Select(name => new LargeDataset(name, ElementType.Float64, trials, columns))];

    public static LargeDataset Distance(int trials) => new("distance", ElementType.Float32, trials, trials);

    public static void Write(this ResultWriter writer, int trial, PValues values)
    {
        writer.Write("p", trial, MemoryMarshal.AsBytes(values.P.AsSpan()));
        writer.Write("p_fdr", trial, MemoryMarshal.AsBytes(values.Fdr.AsSpan()));
        writer.Write("p_fwer", trial, MemoryMarshal.AsBytes(values.Fwer.AsSpan()));
    }

    /// <summary>Reads back what was written for a trial, and returns the target.</summary>
    public static PValues Read(this ResultWriter writer, int trial, PValues target)
    {
        foreach (var (name, values) in (ReadOnlySpan<(string, double[])>)[("p", target.P), ("p_fdr", target.Fdr), ("p_fwer", target.Fwer)])
        {
            writer.Read(name, 8L * trial * values.Length, MemoryMarshal.AsBytes(values.AsSpan()));
        }

        return target;
    }

    public static unsafe void Add(this ResultWriter writer, Comparison comparison)
    {
        int count = comparison.Count, step = Math.Max(1, (1 << 22) / count);
        for (int row = 0; row < count; row += step)
        {
            writer.Write("distance", row, new(comparison.Distances[row], Math.Min(step, count - row) * count * sizeof(float)));
        }

        GC.KeepAlive(comparison);
        writer.Add("embedding", comparison.Embedding.ToArray(), count);
        writer.Add("eigenvalues", comparison.Eigenvalues.ToArray());
        writer.Add("cluster", comparison.Clusters.ToArray());
    }

    public static void Add(this ResultWriter writer, DecodeResult decoded)
    {
        writer.Add("labels", decoded.Labels.Names.ToArray());
        writer.Add("predicted", decoded.Timing.Predicted.ToArray());
        writer.Add("confusion", decoded.Timing.Confusion.SelectMany(row => row).ToArray(), decoded.Labels.Count);
    }

    public static void Add(this ResultWriter writer, Contrast contrast, Labels labels, SignificantShare? share)
    {
        writer.Add("labels", labels.Names.ToArray());
        writer.Add("pairs", contrast.Pairs.SelectMany(pair => new[] { pair.First, pair.Second }).ToArray(), contrast.Pairs.Count);
        writer.Add("differs", MemoryMarshal.AsBytes(contrast.Differs.Span).ToArray(), contrast.Pairs.Count);
        writer.Add("mean_magnitude", contrast.MeanMagnitude.ToArray(), labels.Count);
        writer.Add("phase_consistency", contrast.PhaseConsistency.ToArray(), labels.Count);
        if (share is not null)
        {
            writer.Add("significant_share", share.Shares(), labels.Count);
        }
    }
}
