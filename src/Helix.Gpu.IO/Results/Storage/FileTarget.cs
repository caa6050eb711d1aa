using Helix.Gpu.IO.Containers.Hdf5;

namespace Helix.Gpu.IO.Results.Storage;

/// <summary>A result on its way to an HDF5 file.</summary>
internal sealed class FileTarget(PendingFile file) : IResultTarget
{
    private Hdf5Output? output;

    public void Begin(string format, LargeDataset[] large) => output = new(file, format, large);

    public void Write(int dataset, long firstRow, ReadOnlySpan<byte> rows) => output!.Write(dataset, firstRow, rows);

    public void Read(int dataset, long offset, Span<byte> target) => output!.Read(dataset, offset, target);

    public IStoredResult Commit(string provenance, OrderedDictionary<string, Array> small, Dictionary<string, int> matrixRows, CancellationToken cancellation)
    {
        output!.Complete(provenance, small, matrixRows);
        cancellation.ThrowIfCancellationRequested();
        file.Commit();
        return new ResultFile(file.FinalPath);
    }

    public void Dispose() => file.Dispose();
}
