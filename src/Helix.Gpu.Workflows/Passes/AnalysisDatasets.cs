using System.Runtime.InteropServices;
using Helix.Gpu.Analysis;
using Helix.Gpu.IO.Containers.Hdf5;
using Helix.Gpu.IO.Results;

namespace Helix.Gpu.Workflows.Passes;

/// <summary>How each analysis's result is laid out in a file.</summary>
internal static class AnalysisDatasets
{
    private const int DistancesAtOnce = 1 << 22;

    public static LargeDataset[] PValues(int trials, int columns) =>
    [
        new("p", ElementType.Float64, trials, columns),
        new("p_fdr", ElementType.Float64, trials, columns),
        new("p_fwer", ElementType.Float64, trials, columns),
    ];

    public static LargeDataset Distance(int trials) => new("distance", ElementType.Float32, trials, trials);

    public static void Write(this ResultWriter writer, int trial, PValues values) => writer.Write(trial, values, values.P.Length);

    /// <summary>Writes the first values, which are whole rows.</summary>
    public static void Write(this ResultWriter writer, int firstTrial, PValues values, int count)
    {
        int bytes = count * sizeof(double);
        writer.Write("p", firstTrial, BytesOf(values.P)[..bytes]);
        writer.Write("p_fdr", firstTrial, BytesOf(values.Fdr)[..bytes]);
        writer.Write("p_fwer", firstTrial, BytesOf(values.Fwer)[..bytes]);
    }

    /// <summary>Reads back what was written for a trial.</summary>
    public static void Read(this ResultWriter writer, int trial, PValues target)
    {
        long offset = (long)trial * target.P.Length * sizeof(double);
        writer.Read("p", offset, BytesOf(target.P));
        writer.Read("p_fdr", offset, BytesOf(target.Fdr));
        writer.Read("p_fwer", offset, BytesOf(target.Fwer));
    }

    public static unsafe void Add(this ResultWriter writer, Comparison comparison)
    {
        int count = comparison.Count;
        int step = Math.Max(1, DistancesAtOnce / count);
        for (int row = 0; row < count; row += step)
        {
            int bytes = Math.Min(step, count - row) * count * sizeof(float);
            writer.Write("distance", row, new(comparison.Distances[row], bytes));
        }

        GC.KeepAlive(comparison);
        writer.Add("embedding", comparison.Embedding.ToArray(), count);
        writer.Add("eigenvalues", comparison.Eigenvalues.ToArray());
        writer.Add("cluster", comparison.Clusters.ToArray());
    }

    public static void Add(this ResultWriter writer, DecodeResult decoded)
    {
        writer.Add("labels", decoded.Labels!.ToArray());
        writer.Add("predicted", decoded.Predicted.ToArray());
        writer.Add("confusion", decoded.Confusion.SelectMany(row => row).ToArray(), decoded.Confusion.Count);
    }

    public static void Add(this ResultWriter writer, Contrast contrast, Labels labels, SignificantShare? share, string fwerName = "p_fwer")
    {
        int[] pairs = [.. contrast.Pairs.SelectMany(pair => new[] { pair.First, pair.Second })];
        writer.Add("labels", labels.Names.ToArray());
        writer.Add("pairs", pairs, contrast.Pairs.Count);
        writer.Add("differs", MemoryMarshal.AsBytes(contrast.Differs.Span).ToArray(), contrast.Pairs.Count);
        writer.Add("hulls_disjoint", MemoryMarshal.AsBytes(contrast.HullsDisjoint.Span).ToArray(), contrast.Pairs.Count);
        writer.Add(fwerName, ArrayOf(contrast.PFwer), contrast.Pairs.Count);
        writer.Add("p_magnitude", ArrayOf(contrast.PMagnitude), contrast.Pairs.Count);
        if (contrast.PTiming is { } timing)
        {
            writer.Add("p_timing", timing, contrast.Pairs.Count);
        }

        writer.Add("mean_magnitude", contrast.MeanMagnitude.ToArray(), labels.Count);
        writer.Add("phase_consistency", contrast.PhaseConsistency.ToArray(), labels.Count);
        if (share is not null)
        {
            writer.Add("significant_share", share.Shares(), labels.Count);
        }
    }

    /// <summary>With no copy where the values are a whole array, since pairs × helices can be large.</summary>
    private static double[] ArrayOf(ReadOnlyMemory<double> values) =>
        MemoryMarshal.TryGetArray(values, out var segment) && segment.Array!.Length == values.Length ? segment.Array : values.ToArray();

    private static Span<byte> BytesOf(double[] values) => MemoryMarshal.AsBytes(values.AsSpan());
}
