using Helix.Gpu.IO.Containers.Hdf5;

namespace Helix.Gpu.IO.Results.Storage;

/// <summary>Where a result's datasets go. Disposing one that was not committed leaves nothing behind.</summary>
internal interface IResultTarget : IDisposable
{
    /// <summary>Makes room for the datasets that are written in parts.</summary>
    void Begin(string format, LargeDataset[] large);

    /// <summary>From any thread.</summary>
    void Write(int dataset, long firstRow, ReadOnlySpan<byte> rows);

    void Read(int dataset, long offset, Span<byte> target);

    /// <summary>Adds the small datasets, some of which are matrices of so many rows, and completes the result.</summary>
    IStoredResult Commit(string provenance, OrderedDictionary<string, Array> small, Dictionary<string, int> matrixRows, CancellationToken cancellation);
}

/// <summary>A complete result's datasets.</summary>
internal interface IStoredResult
{
    string Format { get; }

    string Provenance { get; }

    IReadOnlyList<string> Names { get; }

    long[] Shape(string name);

    /// <summary>All of a dataset, row by row.</summary>
    Array Values(string name);
}
