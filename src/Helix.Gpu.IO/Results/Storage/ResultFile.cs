using Helix.Gpu.IO.Containers.Arrays;
using Helix.Gpu.IO.Containers.Hdf5;
using Helix.Gpu.IO.Containers.Tables;

namespace Helix.Gpu.IO.Results.Storage;

/// <summary>An HDF5 file that Helix wrote. It is opened for each read, and refused if it is no longer the same file.</summary>
internal sealed class ResultFile : IStoredResult
{
    private const int Step = 1 << 24;
    private readonly string path;
    private readonly FileInfo original;
    private string[]? names;

    public ResultFile(string path)
    {
        this.path = path;
        original = new(string.IsNullOrEmpty(path) ? "." : path);
        original.Refresh();
    }

    public string Format => Attribute("format");

    public string Provenance => Attribute("provenance");

    public IReadOnlyList<string> Names => names ??= ListDatasets();

    /// <summary>Refuses a file that is not Helix's, or that a later release wrote.</summary>
    public void Check()
    {
        using var file = new Hdf5File(path);
        if (file.TextAttribute("", "format")?.StartsWith("helix-", StringComparison.Ordinal) != true)
        {
            throw new HelixInputException($"{path} is not a Helix result. Give a file that Helix wrote.");
        }

        file.CheckFormatVersion();
    }

    public long[] Shape(string name)
    {
        using var file = Open();
        return file.Dataset(name).Shape;
    }

    public Array Values(string name)
    {
        using var file = Open();
        var dataset = file.Dataset(name);
        if (dataset.IsText)
        {
            return dataset.ToColumn(name).Values;
        }

        if (dataset.Length > Array.MaxLength)
        {
            throw new HelixInputException($"{dataset.Place} has {dataset.Length:N0} values, too many for an array. Read it in parts with an HDF5 library.");
        }

        if (!dataset.IsNumeric)
        {
            var parts = dataset.ComplexParts();
            return parts.Type.Size == 8 ? Read<Complex>(parts, dataset.Length) : Read<ComplexSingle>(parts, dataset.Length);
        }

        var numbers = dataset.Numbers();
        return numbers.Type switch
        {
            { Kind: NumberKind.Float, Size: 8 } => Read<double>(numbers, dataset.Length),
            { Kind: NumberKind.Float, Size: 4 } => Read<float>(numbers, dataset.Length),
            { Kind: NumberKind.Signed, Size: 4 } => Read<int>(numbers, dataset.Length),
            { Kind: NumberKind.Unsigned, Size: 1 } => Read<byte>(numbers, dataset.Length),
            _ => Column.Of(name, numbers).Values,
        };
    }

    private static T[] Read<T>(NumberArray stored, long length)
        where T : unmanaged
    {
        if (stored.Type.IsBigEndian || stored.Length * stored.Type.Size != length * Unsafe.SizeOf<T>())
        {
            throw new HelixInputException($"{stored.Place} is not as Helix wrote it. Compute the result again.");
        }

        var values = new T[length];
        var read = stored.OpenBytes();
        for (long first = 0; first < length; first += Step)
        {
            var part = values.AsSpan((int)first, (int)Math.Min(Step, length - first));
            read(first * Unsafe.SizeOf<T>(), MemoryMarshal.AsBytes(part));
        }

        return values;
    }

    private Hdf5File Open()
    {
        var now = new FileInfo(original.FullName);
        if (!now.Exists || now.Length != original.Length || now.LastWriteTimeUtc != original.LastWriteTimeUtc)
        {
            throw new HelixInputException($"{path} has been changed or removed since this result was made. Open it again.");
        }

        return new(original.FullName);
    }

    private string Attribute(string name)
    {
        using var file = Open();
        return file.TextAttribute("", name) ?? "";
    }

    private string[] ListDatasets()
    {
        using var file = Open();
        var inGroups = file.Children("").SelectMany(group => file.Children(group).Select(name => $"{group}/{name}"));
        return [.. file.Children("").Concat(inGroups).Where(file.IsDataset).Order(StringComparer.Ordinal)];
    }
}
