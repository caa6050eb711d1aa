using System.Collections.Concurrent;
using System.Numerics;
using Helix.Gpu.IO.Results.Storage;
using Helix.Gpu.Messages;
using Helix.Gpu.Workflows.Reports;

namespace Helix.Gpu.Workflows;

/// <summary>The datasets of a result, in memory or in its file. A file's are read when first asked for, and no file is held open.</summary>
public sealed class ResultData
{
    private readonly IStoredResult? stored;

    // Made at the first read, since its code must be compiled and most results are never read.
    private ConcurrentDictionary<(string Name, Type Element), Array>? read;

    internal ResultData(IStoredResult? stored) => this.stored = stored;

    /// <summary>Such as "helix-fingerprints"; null if there are no datasets.</summary>
    public string? Format => stored?.Format;

    /// <summary>How the result was made, as JSON; null if there are no datasets.</summary>
    public string? Provenance => stored?.Provenance;

    /// <summary>Such as "mu", "helices", "neurons/id" and "trials/start".</summary>
    public IReadOnlyList<string> Names => stored?.Names ?? [];

    internal static ResultData None { get; } = new(null);

    /// <summary>Opens any HDF5 file that Helix wrote.</summary>
    /// <param name="path">The file, or the folder of a report.</param>
    /// <exception cref="HelixInputException">It is not such a file, or a newer Helix wrote it.</exception>
    public static ResultData Open(string path)
    {
        var file = new ResultFile(Directory.Exists(path) ? Path.Combine(path, ReportFolder.ResultsName) : path);
        file.Check();
        return new(file);
    }

    /// <summary>A dataset's length along each axis.</summary>
    /// <param name="name">One of <see cref="Names"/>.</param>
    /// <exception cref="HelixInputException">There is no such dataset.</exception>
    public IReadOnlyList<long> Shape(string name) => Holding(name).Shape(name);

    /// <summary>A whole dataset, row by row.</summary>
    /// <typeparam name="T">int, long, byte, float, double, string, <see cref="ComplexSingle"/> or <see cref="Complex"/>. Numbers are converted.</typeparam>
    /// <param name="name">One of <see cref="Names"/>.</param>
    /// <exception cref="HelixInputException">There is no such dataset, it holds another kind of value, or its file has changed.</exception>
    public ReadOnlyMemory<T> Read<T>(string name) =>
        (T[])LazyInitializer.EnsureInitialized(ref read).GetOrAdd((name, typeof(T)), _ => Convert<T>(name, Values(name)));

    /// <summary>A whole dataset as it is stored. A file's is read anew.</summary>
    internal Array Values(string name) => Holding(name).Values(name);

    /// <summary>A file that this process has just written, so it is not opened until it is needed.</summary>
    internal static ResultData Written(string path) => new(new ResultFile(path));

    private static Array Convert<T>(string name, Array values) => values switch
    {
        _ when values.GetType() == typeof(T[]) => values,
        Complex[] doubles when typeof(T) == typeof(ComplexSingle) => Array.ConvertAll(doubles, ComplexSingle.From),
        ComplexSingle[] singles when typeof(T) == typeof(Complex) => Array.ConvertAll(singles, value => value.ToComplex()),
        double[] reals when typeof(T) == typeof(float) => Array.ConvertAll(reals, value => (float)value),
        float[] reals when typeof(T) == typeof(double) => Array.ConvertAll(reals, value => (double)value),
        int[] or long[] or byte[] when typeof(T).IsPrimitive => ConvertWhole<T>(name, values),
        _ => throw new HelixInputException($"/{name} holds {values.GetType().GetElementType()!.Name}, not {typeof(T).Name}. Read it as that."),
    };

    private static T[] ConvertWhole<T>(string name, Array values)
    {
        try
        {
            return [.. values.Cast<IConvertible>().Select(value => (T)value.ToType(typeof(T), null))];
        }
        catch (OverflowException cause)
        {
            throw new HelixInputException($"/{name} holds a number too large for {typeof(T).Name}. Read it as Int64.", cause);
        }
    }

    private IStoredResult Holding(string name) => Names.Contains(name)
        ? stored!
        : throw new HelixInputException($"The result has no dataset '{name}'. It has: {Wording.List(Names)}.");
}
