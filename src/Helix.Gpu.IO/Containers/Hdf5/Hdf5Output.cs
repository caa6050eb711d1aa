using Helix.Gpu.IO.Containers.Hdf5.Structure;
using Helix.Gpu.IO.Results;
using Helix.Gpu.Kernels.Numerics;
using PureHDF;

namespace Helix.Gpu.IO.Containers.Hdf5;

internal enum ElementType
{
    Int32,
    Float32,
    Float64,
    Complex64,
    Complex128,
}

/// <summary>A dataset that is written in parts.</summary>
internal sealed record LargeDataset(string Path, ElementType Type, params long[] Shape)
{
    public int ElementBytes => Type switch { ElementType.Int32 or ElementType.Float32 => 4, ElementType.Complex128 => 16, _ => 8 };

    public long RowBytes => Shape.Length == 1 ? ElementBytes : ElementBytes * Shape[1];

    public long Bytes => Shape[0] * RowBytes;
}

/// <summary>
/// An HDF5 file being written. Large datasets are contiguous, so threads write their rows straight to their places.
/// PureHDF writes all else at the end, when the provenance and the counts are known, and leaves those places alone.
/// </summary>
internal sealed class Hdf5Output
{
    public const int FormatVersion = 1;

    // PureHDF lays a file out in order: the superblock, each dataset followed by its header, and the root's attributes last.
    private const int SuperblockBytes = 48;

    private readonly PendingFile file;
    private readonly string format;
    private readonly LargeDataset[] large;
    private readonly long[] addresses;

    public Hdf5Output(PendingFile file, string format, params LargeDataset[] large)
    {
        this.file = file;
        this.format = format;
        this.large = large;
        addresses = large.Length > 1 ? Rehearse() : [SuperblockBytes];
        file.Reserve(large.Sum(dataset => dataset.Bytes));
    }

    /// <summary>Writes a tiny file to memory, so that the code that completes a real one is compiled beforehand.</summary>
    public static void WarmUp()
    {
        var root = Describe("", "{}", [new("a", ElementType.Complex64, 1, 1)]);
        foreach (var values in (Array[])[new int[1], new long[1], new double[1]])
        {
            Place(root, $"b/{values}", new H5Dataset(values));
        }

        using var stream = new MemoryStream();
        Encode(root, stream);
    }

    public void Write(int dataset, long firstRow, ReadOnlySpan<byte> rows) =>
        file.Write(addresses[dataset] + firstRow * large[dataset].RowBytes, rows);

    public void Read(int dataset, long offset, Span<byte> target) => file.Read(addresses[dataset] + offset, target);

    /// <summary>Writes the small datasets, each an array of numbers or strings, and the attributes. Some arrays are matrices, row by row.</summary>
    public void Complete(string provenance, IEnumerable<KeyValuePair<string, Array>> small, IReadOnlyDictionary<string, int>? matrixRows = null)
    {
        var root = Describe(format, provenance, large);
        foreach (var (path, values) in small)
        {
            ulong[]? shape = matrixRows?.GetValueOrDefault(path) is > 0 and int rows ? [(ulong)rows, (ulong)(values.Length / rows)] : null;
            Place(root, path, new H5Dataset(values, fileDims: shape));
        }

        file.Write(stream => Encode(root, stream));
        long[] actual = AddressesIn(file.Stream, large);
        if (Enumerable.Range(0, large.Length).Any(dataset => large[dataset].Bytes > 0 && actual[dataset] != addresses[dataset]))
        {
            throw new InvalidOperationException("PureHDF laid the file out differently than planned.");
        }
    }

    private static void Place(H5Group group, string path, H5Dataset dataset)
    {
        string[] names = path.Split('/');
        foreach (string name in names[..^1])
        {
            group.TryAdd(name, new H5Group());
            group = (H5Group)group[name];
        }

        group[names[^1]] = dataset;
    }

    private static long[] AddressesIn(Stream stream, LargeDataset[] datasets)
    {
        using var written = new LinkResolver(new("The output", stream.Length, (offset, target) =>
        {
            stream.Position = offset;
            stream.ReadExactly(target);
        }));
        long[] found = new long[datasets.Length];
        for (int dataset = 0; dataset < found.Length; dataset++)
        {
            found[dataset] = new DataLayout(written.Find(datasets[dataset].Path)!.Get(MessageType.Layout)).Address;
        }

        return found;
    }

    /// <summary>Lays out a miniature with one element in each dataset; real sizes only push later datasets along.</summary>
    private long[] Rehearse()
    {
        var miniatures = Array.ConvertAll(large, dataset => dataset with { Shape = Array.ConvertAll(dataset.Shape, _ => 1L) });
        using var stream = new MemoryStream();
        Encode(Describe(format, "{}", miniatures), stream);
        long[] found = AddressesIn(stream, miniatures);
        long growth = 0;
        for (int dataset = 0; dataset < found.Length; dataset++)
        {
            found[dataset] += growth;
            growth += large[dataset].Bytes - miniatures[dataset].Bytes;
        }

        return found;
    }

    private static H5File Describe(string format, string provenance, LargeDataset[] datasets)
    {
        var root = new H5File { Attributes = { ["format"] = format, ["format_version"] = FormatVersion, ["provenance"] = provenance } };
        foreach (var dataset in datasets)
        {
            ulong[] shape = MemoryMarshal.Cast<long, ulong>(dataset.Shape).ToArray();
            Place(root, dataset.Path, dataset.Type switch
            {
                ElementType.Int32 => new H5Dataset<int[]>(shape),
                ElementType.Float32 => new H5Dataset<float[]>(shape),
                ElementType.Float64 => new H5Dataset<double[]>(shape),
                ElementType.Complex64 => new H5Dataset<ComplexValue<float>[]>(shape),
                _ => new H5Dataset<ComplexValue<double>[]>(shape),
            });
        }

        return root;
    }

    // h5py reads a compound as complex when its members are named r and i.
    private static void Encode(H5File root, Stream stream) => root.Write(stream, new(
        PreferCompactDatasetLayout: false,
        FieldNameMapper: field => field.Name == nameof(ComplexValue<>.Re) ? "r" : "i"));
}
