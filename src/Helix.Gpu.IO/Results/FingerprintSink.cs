using Helix.Gpu.IO.Containers.Hdf5;
using Helix.Gpu.Orchestration;
using Helix.Gpu.Planning;

namespace Helix.Gpu.IO.Results;

/// <summary>Puts batches into a result's /mu, and their spike counts into an array. Places, if given, are the row for each trial.</summary>
internal sealed class FingerprintSink(ResultWriter writer, TransformJob job, long[] spikeCounts, int[]? places = null) : IBatchSink
{
    public static LargeDataset Dataset(TransformJob job, int trials) =>
        new("mu", job.Precision == Precision.Single ? ElementType.Complex64 : ElementType.Complex128, trials, job.Columns);

    public unsafe void Write(TrialBatch batch)
    {
        for (int trial = 0, count; trial < batch.Count; trial += count)
        {
            int row = places?[batch.First + trial] ?? batch.First;
            for (count = places is null ? batch.Count : 1; trial + count < batch.Count && places![batch.First + trial + count] == row + count;)
            {
                count++;
            }

            writer.Write("mu", row, new(batch.Rows + trial * job.RowBytes, checked((int)(count * job.RowBytes))));
            batch.SpikeCounts.AsSpan(trial, count).CopyTo(spikeCounts.AsSpan(row));
        }
    }
}
