using Helix.Gpu.IO.Containers.Arrays;

namespace Helix.Gpu.IO.Containers.Mat;

/// <summary>A MATLAB value in a file of any version. Its contents are read when they are asked for, from any thread.</summary>
/// <param name="Place">Names the value in messages.</param>
/// <param name="Shape">In MATLAB's order, with two dimensions at least. Elements lie column by column.</param>
internal abstract record MatValue(string Place, long[] Shape)
{
    public long Length => Shape.Aggregate(1L, (product, size) => product * size);

    public bool IsEmpty => Length == 0;

    public bool IsVector => Shape is [1, _] or [_, 1];

    /// <summary>What it is, to follow "is" in a message.</summary>
    public abstract string Description { get; }

    protected string Size => string.Join(" × ", Shape);
}

/// <summary>Real numbers or logicals, which may be stored in a narrower type than their class.</summary>
internal sealed record MatNumbers(string Place, long[] Shape, bool IsLogical, Func<NumberArray> Values) : MatValue(Place, Shape)
{
    public override string Description => $"a {Size} {(IsLogical ? "logical" : "numeric")} array";

    public static MatNumbers Empty(string place) => new(place, [0, 0], IsLogical: false, () => NoValues(place));

    public static NumberArray NoValues(string place) => new(place, NumberType.Float64, 0, () => (_, _) => { });
}

internal sealed record MatText(string Place, long[] Shape, Func<string> Text) : MatValue(Place, Shape)
{
    /// <summary>Longer text is no label, and is never read.</summary>
    public const int LongestLabel = 1 << 16;

    public bool IsLabel => Shape is [1, <= LongestLabel];

    public override string Description => "text";
}

internal sealed record MatSparse(string Place, long[] Shape, Func<SparseParts> Parts) : MatValue(Place, Shape)
{
    public override string Description => $"a {Size} sparse matrix";
}

/// <summary>Column j has the entries from ColumnStarts[j] up to ColumnStarts[j + 1]. The other two may have room to spare.</summary>
internal sealed record SparseParts(NumberArray ColumnStarts, NumberArray Rows, NumberArray Values);

/// <summary>A cell array, or one field of every element of a struct array.</summary>
internal sealed record MatCells(string Place, long[] Shape, Func<int, MatValue> Cell) : MatValue(Place, Shape)
{
    public override string Description => $"a {Size} cell array";

    public IEnumerable<MatValue> All() => Enumerable.Range(0, (int)Math.Min(Length, int.MaxValue)).Select(Cell);
}

/// <summary>A struct, or a file's variables. Each field of a struct array is given as <see cref="MatCells"/> of its shape.</summary>
internal sealed record MatStruct(string Place, long[] Shape, Func<string[]> Names, Func<string, MatValue?> Field) : MatValue(Place, Shape)
{
    public bool IsArray => Length != 1;

    public override string Description => $"a {Size} struct";
}

/// <summary>What Helix does not read: complex numbers, objects and function handles.</summary>
internal sealed record MatOther(string Place, string What) : MatValue(Place, [1, 1])
{
    public const string Complex = "an array of complex numbers";
    public const string FunctionHandle = "a function handle";

    public override string Description => What;
}
