using Helix.Gpu.IO.Containers.Hdf5;
using Helix.Gpu.Messages;
using Helix.Gpu.Orchestration;

namespace Helix.Gpu.IO.Results.Storage;

/// <summary>A result that stays in arrays.</summary>
internal sealed class MemoryTarget(Resources resources) : IResultTarget, IStoredResult
{
    private readonly SortedDictionary<string, (long[] Shape, Array Values)> datasets = new(StringComparer.Ordinal);
    private LargeDataset[] large = [];
    private Array[] largeValues = [];

    public string Format { get; private set; } = "";

    public string Provenance { get; private set; } = "";

    public IReadOnlyList<string> Names => [.. datasets.Keys];

    public void Begin(string format, LargeDataset[] large)
    {
        Format = format;
        this.large = large;
        resources.Require(large.Sum(dataset => dataset.Bytes), $"Without {OptionName.Output}, holding the result");
        largeValues = Array.ConvertAll(large, Allocate);
        for (int at = 0; at < large.Length; at++)
        {
            datasets[large[at].Path] = (large[at].Shape, largeValues[at]);
        }
    }

    public void Write(int dataset, long firstRow, ReadOnlySpan<byte> rows) =>
        rows.CopyTo(BytesOf(dataset, firstRow * large[dataset].RowBytes, rows.Length));

    public void Read(int dataset, long offset, Span<byte> target) => BytesOf(dataset, offset, target.Length).CopyTo(target);

    public IStoredResult Commit(string provenance, OrderedDictionary<string, Array> small, Dictionary<string, int> matrixRows, CancellationToken cancellation)
    {
        cancellation.ThrowIfCancellationRequested();
        Provenance = provenance;
        foreach (var (name, values) in small)
        {
            long[] shape = matrixRows.GetValueOrDefault(name) is > 0 and int rows ? [rows, values.Length / rows] : [values.Length];

            // A copy, because the recording goes on using its ids and columns.
            datasets[name] = (shape, (Array)values.Clone());
        }

        return this;
    }

    public long[] Shape(string name) => [.. datasets[name].Shape];

    public Array Values(string name) => datasets[name].Values;

    public void Dispose()
    {
    }

    private static Array Allocate(LargeDataset dataset)
    {
        long length = dataset.Bytes / dataset.ElementBytes;
        if (length > Array.MaxLength)
        {
            throw new HelixInputException($"/{dataset.Path} has {length:N0} values, too many for an array. Stream it to a file with {OptionName.Output}.");
        }

        return dataset.Type switch
        {
            ElementType.Int32 => new int[length],
            ElementType.Float32 => new float[length],
            ElementType.Float64 => new double[length],
            ElementType.Complex64 => new ComplexSingle[length],
            _ => new Complex[length],
        };
    }

    private Span<byte> BytesOf(int dataset, long offset, int length)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan((ulong)(offset + length), (ulong)large[dataset].Bytes);
        ref byte first = ref MemoryMarshal.GetArrayDataReference(largeValues[dataset]);
        return MemoryMarshal.CreateSpan(ref Unsafe.AddByteOffset(ref first, (nint)offset), length);
    }
}
