using Helix.Gpu.IO.Containers.Hdf5;
using Helix.Gpu.IO.Containers.Tables;
using Helix.Gpu.IO.Recordings;
using Helix.Gpu.IO.Results.Parts;
using Helix.Gpu.IO.Results.Storage;

namespace Helix.Gpu.IO.Results;

/// <summary>Lays out a result as docs/formats.md describes it: the trials, helices and neurons, and whatever a command adds.</summary>
internal sealed class ResultWriter : IDisposable
{
    public const string Fingerprints = "helix-fingerprints", Comparison = "helix-comparison", Contrast = "helix-contrast";
    public const string Sequences = "helix-sequences";

    private readonly IResultTarget target;
    private readonly LargeDataset[] large;
    private readonly OrderedDictionary<string, Array> small;
    private readonly Dictionary<string, int> matrixRows = [];
    private RowChecksums? checksums;

    /// <summary>It owns the target from here on, also if it fails.</summary>
    public ResultWriter(
        IResultTarget target,
        string format,
        int[] helices,
        long[] neuronIds,
        TrialSelection trials,
        long[]? spikeCounts,
        params LargeDataset[] large)
    {
        this.target = target;
        this.large = large;
        small = new()
        {
            ["helices"] = helices,
            ["neurons/id"] = neuronIds,
            ["trials/start"] = trials.Starts,
            ["trials/stop"] = trials.Stops,
            ["trials/row"] = trials.Rows,
        };
        if (spikeCounts is not null)
        {
            small["trials/spike_count"] = spikeCounts;
        }

        try
        {
            // Read now, so that a damaged column is found before the work and not after it.
            foreach (string name in trials.Columns.Names)
            {
                AddTrialColumn(trials.Columns.Find(name)!, trials.Whole ?? trials);
            }

            target.Begin(format, large);
        }
        catch
        {
            target.Dispose();
            throw;
        }
    }

    /// <summary>Adds the neurons' columns beside their ids.</summary>
    public void Add(Table neurons)
    {
        foreach (string name in neurons.Names.Where(name => name != "id"))
        {
            small.TryAdd($"neurons/{name.Replace('/', '_')}", neurons.Find(name)!.Values);
        }
    }

    /// <summary>Adds a small dataset of numbers or strings. With a number of rows it is a matrix.</summary>
    public void Add(string path, Array values, int rows = 0)
    {
        small[path] = values;
        matrixRows[path] = rows;
    }

    /// <summary>From now on, adds the checksum of each row that is written to its place in the array.</summary>
    public RowChecksums KeepChecksums(ulong[] sums) => checksums = new(target, large, sums);

    /// <summary>Writes rows of a large dataset, from any thread.</summary>
    public void Write(string path, long firstRow, ReadOnlySpan<byte> rows)
    {
        int dataset = IndexOf(path);
        checksums?.Add(dataset, firstRow, rows);
        target.Write(dataset, firstRow, rows);
    }

    /// <summary>Reads back part of a large dataset that has been written.</summary>
    public void Read(string path, long offset, Span<byte> bytes) => target.Read(IndexOf(path), offset, bytes);

    /// <summary>Completes the result. A file takes its name.</summary>
    public IStoredResult Commit(string provenance, CancellationToken cancellation) => target.Commit(provenance, small, matrixRows, cancellation);

    public void Dispose() => target.Dispose();

    private void AddTrialColumn(Column column, TrialSelection whole)
    {
        // A source's own start or stop is kept, under another name, only where it differs from the window used.
        // All shards must agree on that, so the whole selection decides.
        string name = column.Name.Replace('/', '_');
        if (name is "start" or "stop" && whole.Columns.Find(name)!.Numbers() is { } own)
        {
            double[] used = name == "start" ? whole.Starts : whole.Stops;
            if (own.AsSpan().SequenceEqual(used))
            {
                return;
            }
        }

        while (name is "" or "." || !small.TryAdd($"trials/{name}", column.Values))
        {
            name = $"source_{name}";
        }
    }

    private int IndexOf(string path) => Array.FindIndex(large, dataset => dataset.Path == path);
}
