namespace Helix.Gpu.IO.Results;

/// <summary>Small files that take their real names together, once all are complete.</summary>
internal sealed class PendingFiles : IDisposable
{
    private readonly OrderedDictionary<string, PendingFile> files = [];

    public IEnumerable<string> Names => files.Keys;

    public void Add(OutputPath destination, ReadOnlySpan<byte> bytes)
    {
        var file = new PendingFile(destination);
        files.Add(destination.Name, file);
        file.Write(0, bytes);
    }

    public void Commit()
    {
        foreach (var file in files.Values)
        {
            file.Commit();
        }
    }

    public void Dispose()
    {
        foreach (var file in files.Values)
        {
            file.Dispose();
        }
    }
}
