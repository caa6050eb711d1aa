using Helix.Gpu.IO.Containers.Arrays;
using Helix.Gpu.IO.Containers.Hdf5;

namespace Helix.Gpu.IO.Containers.Mat;

/// <summary>Version 7.3: HDF5 with the dimensions reversed, and MATLAB's classes as attributes.</summary>
internal sealed class Mat73File(Hdf5File file) : MatFile
{
    private const string ClassAttribute = "MATLAB_class";

    public override string Path => file.Path;

    public override string Version => "v7.3";

    public override MatStruct Variables => Struct("", [1, 1]);

    public override void Dispose() => file.Dispose();

    private static long[] ShapeOf(Hdf5Dataset dataset) => dataset.Shape switch
    {
        [] or [_] => [dataset.Length, 1],
        var stored => [.. Enumerable.Reverse(stored)],
    };

    private static bool IsNumberClass(string? name) =>
        name is null or "double" or "single" or "logical"
            or "int8" or "int16" or "int32" or "int64" or "uint8" or "uint16" or "uint32" or "uint64";

    private static MatOther Unread(string place, string? className) =>
        new(place, className == "function_handle" ? MatOther.FunctionHandle : $"an object of class {className}");

    private static string Text(Hdf5Dataset dataset) => string.Concat(dataset.Numbers().ToIntegers().Select(unit => (char)unit));

    private string PlaceOf(string path) => $"{Path}: {path.Replace('/', '.')}";

    // MATLAB keeps the cells' contents in groups such as #refs#.
    private string[] Names(string group) => Array.FindAll(file.Children(group), name => !name.StartsWith('#'));

    private MatStruct Struct(string path, long[] shape) =>
        new(PlaceOf(path), shape, () => Names(path), name => At($"{path}/{name}".TrimStart('/')));

    private MatValue? At(string path)
    {
        if (file.IsDataset(path))
        {
            return Of(file.Dataset(path), path.Replace('/', '.'));
        }

        if (!file.IsGroup(path))
        {
            return null;
        }

        string? className = file.TextAttribute(path, ClassAttribute);
        if (file.NumberAttribute(path, "MATLAB_sparse") is { } rows)
        {
            return Sparse(path, rows);
        }

        // An object of the older kind is a group of its fields, as a struct is.
        return className == "function_handle" ? Unread(PlaceOf(path), className) : Struct(path, StructShape(path));
    }

    /// <summary>The fields of a struct array are references with no class; a cell array in a single struct has one.</summary>
    private long[] StructShape(string path)
    {
        long[]? shape = null;
        foreach (string field in Names(path).Select(name => $"{path}/{name}"))
        {
            var dataset = file.IsDataset(field) ? file.Dataset(field) : null;
            if (dataset is not { IsReferences: true } || dataset.HasAttribute(ClassAttribute))
            {
                return [1, 1];
            }

            shape ??= ShapeOf(dataset);
            if (!shape.SequenceEqual(ShapeOf(dataset)))
            {
                return [1, 1];
            }
        }

        return shape ?? [1, 1];
    }

    private MatValue Sparse(string path, double rows)
    {
        string place = PlaceOf(path);
        if (file.IsDataset($"{path}/data") && !file.Dataset($"{path}/data").IsNumeric)
        {
            return new MatOther(place, MatOther.Complex);
        }

        // A matrix of zeros has neither rows nor values.
        NumberArray Part(string name) =>
            file.IsDataset($"{path}/{name}") ? file.Dataset($"{path}/{name}").Numbers() : MatNumbers.NoValues(place);
        var starts = Part("jc");
        if (rows is not (>= 0 and <= int.MaxValue) || starts.Length is < 1 or > int.MaxValue)
        {
            throw new HelixInputException($"{place} is a sparse matrix of an impossible size. The file is damaged: save it again.");
        }

        return new MatSparse(place, [(long)rows, starts.Length - 1], () => new(starts, Part("ir"), Part("data")));
    }

    private MatValue Of(Hdf5Dataset dataset, string name)
    {
        string place = $"{Path}: {name}";

        // An empty array's data are only its dimensions.
        if (dataset.HasAttribute("MATLAB_empty") || dataset.Length == 0)
        {
            return MatNumbers.Empty(place);
        }

        long[] shape = ShapeOf(dataset);
        if (dataset.IsReferences)
        {
            var references = new Lazy<long[]>(dataset.References);
            return new MatCells(place, shape, cell => Dereference(references.Value[cell], $"{name}{{{cell + 1}}}"));
        }

        string? className = dataset.TextAttribute(ClassAttribute);
        if (className == "char" && dataset.IsNumeric)
        {
            return new MatText(place, shape, () => Text(dataset));
        }

        if (!IsNumberClass(className) || dataset.HasAttribute("MATLAB_object_decode"))
        {
            return Unread(place, className);
        }

        return dataset.IsNumeric
            ? new MatNumbers(place, shape, className == "logical", dataset.Numbers)
            : new MatOther(place, dataset.IsText ? "text" : MatOther.Complex);
    }

    private MatValue Dereference(long reference, string name) => file.Dereference(reference, name) is { } dataset
        ? Of(dataset, name)
        : new MatOther($"{Path}: {name}", "a struct, an object or a sparse matrix (which Helix reads there only if saved with -v7)");
}
