using Helix.Gpu.IO.Containers.Arrays;
using Helix.Gpu.IO.Containers.Hdf5;
using Helix.Gpu.IO.Recordings;
using Helix.Gpu.IO.Results.Storage;
using Helix.Gpu.Orchestration;

namespace Helix.Gpu.IO.Results.Parts;

/// <summary>Copies parts, byte for byte, into one result. Only one part is open at a time.</summary>
internal static class PartJoiner
{
    private const int Block = 1 << 22;

    private static readonly string[] PerValue = ["mu", "p", "p_fdr", "p_fwer"];

    public static void Join(
        Part[] parts, OutputPath path, string provenance, Action<double> progress, CancellationToken cancellation, long? budget = null)
    {
        parts = Array.FindAll(parts, part => part.Rows > 0);
        int rows = parts.Sum(part => part.Rows), done = 0;
        using var first = new Hdf5File(parts[0].Path);
        Resources.Of(new() { MemoryBytes = budget }).Require(Bytes(first, parts), $"Merging {rows:N0} rows");
        int[] helices = Array.ConvertAll(first.Dataset("helices").Vector().ToIntegers(), helix => (int)helix);
        LargeDataset Joined(string name) => new(name, TypeOf(first, name), rows, helices.Length);
        LargeDataset[] large = [.. PerValue.Where(first.IsDataset).Select(Joined)];
        var columns = first.Children("trials").ToDictionary(name => $"trials/{name}", _ => (Array?)null);
        var noTrials = new TrialSelection([], [], [], new("", 0));
        using var writer = new ResultWriter(new FileTarget(new(path)), ResultWriter.Fingerprints, helices, [], noTrials, null, large);
        foreach (string name in first.Children("neurons"))
        {
            writer.Add($"neurons/{name}", first.Dataset($"neurons/{name}").ToColumn(name).Values);
        }

        foreach (var part in parts)
        {
            cancellation.ThrowIfCancellationRequested();
            using var file = new Hdf5File(part.Path);
            foreach (string name in columns.Keys)
            {
                var values = file.Dataset(name).ToColumn(name).Values;
                var all = columns[name] ??= Array.CreateInstanceFromArrayType(values.GetType(), rows);
                if (values.Length != part.Rows || values.GetType() != all.GetType())
                {
                    throw Altered(part, name);
                }

                values.CopyTo(all, done);
            }

            Array.ForEach(large, dataset => Copy(Values(file, dataset.Path), part, dataset, writer, done, cancellation));
            done += part.Rows;
            progress((double)done / rows);
        }

        foreach (var (name, values) in columns)
        {
            writer.Add(name, values!);
        }

        writer.Commit(provenance, cancellation);
    }

    /// <summary>The tables are held whole, beside one part's copy. The rows pass through a block.</summary>
    private static double Bytes(Hdf5File first, Part[] parts)
    {
        const double BytesPerCell = 32, BytesPerHelix = 32;
        double rows = parts.Sum(part => (double)part.Rows) + parts.Max(part => part.Rows);
        double helices = first.Dataset("helices").Vector().Length;
        double neurons = first.IsDataset("neurons/id") ? first.Dataset("neurons/id").Vector().Length : helices;
        double cells = rows * first.Children("trials").Length + neurons * first.Children("neurons").Length;
        return BytesPerCell * cells + BytesPerHelix * helices + Block;
    }

    private static ElementType TypeOf(Hdf5File file, string name) =>
        name != "mu" ? ElementType.Float64
        : Values(file, name).Type.Size == 8 ? ElementType.Complex128
        : ElementType.Complex64;

    private static NumberArray Values(Hdf5File file, string name) =>
        name == "mu" ? file.Dataset(name).ComplexParts() : file.Dataset(name).Numbers();

    private static HelixInputException Altered(Part part, string name) => new($"{part.Path}: /{name} is not as Helix wrote it. Compute that shard again.");

    private static void Copy(NumberArray values, Part part, LargeDataset dataset, ResultWriter writer, int firstRow, CancellationToken cancellation)
    {
        if (values.Type.IsBigEndian || values.Length * values.Type.Size != part.Rows * dataset.RowBytes)
        {
            throw Altered(part, dataset.Path);
        }

        int step = (int)Math.Clamp(Block / dataset.RowBytes, 1, part.Rows);
        var read = values.OpenBytes();
        byte[] block = new byte[step * dataset.RowBytes];
        for (int row = 0; row < part.Rows; row += step)
        {
            cancellation.ThrowIfCancellationRequested();
            var bytes = block.AsSpan(0, (int)(Math.Min(step, part.Rows - row) * dataset.RowBytes));
            read(row * dataset.RowBytes, bytes);
            writer.Write(dataset.Path, firstRow + row, bytes);
        }
    }
}
