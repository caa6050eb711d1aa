using Helix.Gpu.IO.Recordings.Sources;
using Helix.Gpu.Orchestration;
using Helix.Gpu.Planning;

namespace Helix.Gpu.IO.Results;

/// <summary>Keeps a run's fingerprints for an analysis, in single precision: in memory up to a limit, and on disk beyond it.</summary>
internal sealed unsafe class FingerprintStore(TransformJob job, int trials, long memoryLimit) : IBatchSink, IDisposable
{
    private readonly BlockStore store = new(Math.Min(memoryLimit, trials * (8L * job.Columns + 64)));
    private readonly StoredBlock[] rows = new StoredBlock[trials];

    public long[] SpikeCounts { get; } = new long[trials];

    public long MemoryBytes => store.MemoryBytes;

    public long BytesPerWorker => 8L * job.Columns;

    public FingerprintSet Fingerprints => new(trials, job.Helices(), (trial, first, target) => store.Read(rows[trial], first, target));

    public void Write(TrialBatch batch)
    {
        ComplexSingle[]? spare = null;
        for (int trial = 0; trial < batch.Count; trial++)
        {
            byte* kept = store.TryAllocate(8L * job.Columns);
            var row = kept != null ? new Span<ComplexSingle>(kept, job.Columns) : spare ??= new ComplexSingle[job.Columns];
            batch.Row(trial).CopyTo(row);
            rows[batch.First + trial] = kept != null ? new(kept, 0) : store.Spill(MemoryMarshal.AsBytes(row));
            SpikeCounts[batch.First + trial] = batch.SpikeCounts[trial];
        }
    }

    /// <summary>Keeps a fingerprint that comes from no batch, from any thread.</summary>
    public void Keep(int trial, ReadOnlySpan<ComplexSingle> row)
    {
        byte* kept = store.TryAllocate(8L * job.Columns);
        if (kept != null)
        {
            row.CopyTo(new(kept, job.Columns));
        }

        rows[trial] = kept != null ? new(kept, 0) : store.Spill(MemoryMarshal.AsBytes(row));
    }

    public void Dispose() => store.Dispose();
}
