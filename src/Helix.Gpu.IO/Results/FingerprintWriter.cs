using Helix.Gpu.IO.Hdf5;
using Helix.Gpu.IO.Recordings;

namespace Helix.Gpu.IO.Results;

/// <summary>Writes a fingerprint file, as docs/formats.md describes it.</summary>
internal sealed class FingerprintWriter : IBatchSink
{
    public const string Format = "helix-fingerprints";

    private readonly TransformJob job;
    private readonly long[] spikeCounts;
    private readonly Hdf5Output output;
    private readonly Dictionary<string, Array> small;

    public FingerprintWriter(PendingFile file, TransformJob job, long[] neuronIds, TrialSelection trials)
    {
        this.job = job;
        spikeCounts = new long[trials.Count];
        var type = job.Precision == Precision.Single ? ElementType.Complex64 : ElementType.Complex128;
        output = new(file, Format, new LargeDataset("mu", type, trials.Count, job.Columns));
        small = new()
        {
            ["helices"] = job.Helices(),
            ["neurons/id"] = neuronIds,
            ["trials/start"] = trials.Starts,
            ["trials/stop"] = trials.Stops,
            ["trials/spike_count"] = spikeCounts,
            ["trials/row"] = trials.Rows,
        };

        // Read now, so that a damaged column is found before the work and not after it.
        foreach (var column in trials.Columns())
        {
            // A source's own start or stop is kept, under another name, only where it differs from the window used.
            string name = column.Name.Replace('/', '_');
            if (small.GetValueOrDefault($"trials/{name}") is double[] used && column.Numbers() is { } own && own.AsSpan().SequenceEqual(used))
            {
                continue;
            }

            while (name is "" or "." || !small.TryAdd($"trials/{name}", column.Values))
            {
                name = $"source_{name}";
            }
        }
    }

    public unsafe void Write(TrialBatch batch)
    {
        output.Write(0, batch.First, new(batch.Rows, checked((int)(batch.Count * job.RowBytes))));
        batch.SpikeCounts.AsSpan(0, batch.Count).CopyTo(spikeCounts.AsSpan(batch.First));
    }

    public void Complete(string provenance) => output.Complete(provenance, small);
}
