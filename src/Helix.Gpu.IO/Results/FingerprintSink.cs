using Helix.Gpu.IO.Hdf5;

namespace Helix.Gpu.IO.Results;

/// <summary>Puts batches into a result's /mu, and their spike counts into an array.</summary>
internal sealed class FingerprintSink(ResultWriter writer, TransformJob job, long[] spikeCounts) : IBatchSink
{
    public static LargeDataset Dataset(TransformJob job, int trials) =>
        new("mu", job.Precision == Precision.Single ? ElementType.Complex64 : ElementType.Complex128, trials, job.Columns);

    public unsafe void Write(TrialBatch batch)
    {
        writer.Write("mu", batch.First, new(batch.Rows, checked((int)(batch.Count * job.RowBytes))));
        batch.SpikeCounts.AsSpan(0, batch.Count).CopyTo(spikeCounts.AsSpan(batch.First));
    }
}
