using System.Text;
using Helix.Gpu.IO.Containers.Arrays;

namespace Helix.Gpu.IO.Containers.Mat;

/// <summary>One array of a version 6 or 7 file: its flags, dimensions and name, then contents that depend on its class.</summary>
internal sealed class Mat5Matrix
{
    private const int CellClass = 1, StructClass = 2, ObjectClass = 3, CharClass = 4, SparseClass = 5;
    private const int DoubleClass = 6, UInt64Class = 15, FunctionClass = 16, OpaqueClass = 17;
    private const int LogicalFlag = 0x200, ComplexFlag = 0x800;
    private const int LongestName = 256, MostBytesOfFieldNames = 1 << 24;

    private readonly int flags = DoubleClass;
    private readonly long[] shape = [0, 0];
    private readonly long contentsAt, end;
    private readonly string? className;

    public Mat5Matrix(MatElements header, MatElement element, string place)
    {
        Contents = header;
        end = element.End;
        if (element.Type != MatElement.Matrix)
        {
            throw MatElements.Damaged(place, $"an element of type {element.Type} stands where an array should");
        }

        // An empty cell or field may be a bare tag.
        if (element.Bytes == 0)
        {
            return;
        }

        var part = header.At(element.Start, end);
        flags = header.Integers(part)[0];
        if (Class != OpaqueClass)
        {
            part = header.At(part.Next, end);
            shape = CheckedShape(header.Integers(part), place);
        }

        string NextName()
        {
            part = header.At(part.Next, end);
            return Encoding.UTF8.GetString(header.Bytes(part, LongestName));
        }

        Name = NextName();
        contentsAt = part.Next;
        if (Class == OpaqueClass)
        {
            // The name of the type system comes before that of the class.
            NextName();
        }

        className = Class is OpaqueClass or ObjectClass ? NextName() : null;
    }

    public string Name { get; } = "";

    /// <summary>Reads what follows the header, which for a compressed variable takes inflating it all.</summary>
    public MatElements Contents { get; init; }

    private int Class => flags & 0xFF;

    private bool IsLogical => (flags & LogicalFlag) != 0;

    private long Length => shape.Aggregate(1L, (product, size) => product * size);

    public MatValue ToValue(string place) => Class switch
    {
        ObjectClass or OpaqueClass => new MatOther(place, $"an object of class {className}"),
        FunctionClass => new MatOther(place, MatOther.FunctionHandle),
        _ when Length == 0 => MatNumbers.Empty(place),
        _ when (flags & ComplexFlag) != 0 => new MatOther(place, MatOther.Complex),
        CellClass => Cells(place),
        StructClass => Struct(place),
        CharClass => new MatText(place, shape, () => Text(place)),
        SparseClass when shape.Length == 2 => new MatSparse(place, shape, () => Sparse(place)),
        >= DoubleClass and <= UInt64Class => new MatNumbers(place, shape, IsLogical, () => Numbers(place)),
        _ => new MatOther(place, $"of the unknown class {Class}"),
    };

    private static long[] CheckedShape(int[] sizes, string place)
    {
        double length = sizes.Aggregate(1.0, (product, size) => product * size);
        return sizes.Length >= 2 && sizes.Min() >= 0 && length < 1L << 62
            ? Array.ConvertAll(sizes, size => (long)size)
            : throw MatElements.Damaged(place, $"an array is {string.Join(" × ", sizes)}");
    }

    private NumberArray Numbers(string place) =>
        Contents.Numbers(Contents.At(contentsAt, end), place).Expect(Length, $"as it is {string.Join(" × ", shape)}");

    private string Text(string place)
    {
        var element = Contents.At(contentsAt, end);
        byte[] bytes = Contents.Bytes(element, 4 * MatText.LongestLabel);
        return element.Type switch
        {
            MatElement.Utf8 => Encoding.UTF8.GetString(bytes),
            MatElement.Utf32 => new UTF32Encoding(Contents.IsBigEndian, byteOrderMark: false).GetString(bytes),
            _ => string.Concat(Contents.Numbers(element, place).ToIntegers().Select(unit => (char)unit)),
        };
    }

    private SparseParts Sparse(string place)
    {
        var rows = Contents.At(contentsAt, end);
        var starts = Contents.At(rows.Next, end);
        var values = Contents.At(starts.Next, end);
        var rowNumbers = Contents.Numbers(rows, place);

        // MATLAB writes a byte for each logical, though it may tag them as doubles.
        const int UInt8Type = 2;
        bool areBytes = IsLogical && values.Bytes <= rowNumbers.Length;
        return new(
            Contents.Numbers(starts, place), rowNumbers, Contents.Numbers(areBytes ? values with { Type = UInt8Type } : values, place));
    }

    private MatCells Cells(string place)
    {
        var offsets = new Lazy<long[]>(() => Children(contentsAt, Length, place));
        return new(place, shape, cell => Child(offsets.Value[cell], $"{place}{{{cell + 1}}}"));
    }

    private MatStruct Struct(string place)
    {
        var layout = new Lazy<(string[] Names, long[] Offsets)>(() => StructLayout(place));
        MatValue? Field(string name)
        {
            var (names, offsets) = layout.Value;
            int field = Array.IndexOf(names, name);
            if (field < 0)
            {
                return null;
            }

            return Length == 1
                ? Child(offsets[field], $"{place}.{name}")
                : new MatCells($"{place}.{name}", shape, at => Child(offsets[at * names.Length + field], $"{place}({at + 1}).{name}"));
        }

        return new(place, shape, () => [.. layout.Value.Names.Distinct().Order(StringComparer.Ordinal)], Field);
    }

    private (string[] Names, long[] Offsets) StructLayout(string place)
    {
        var widthElement = Contents.At(contentsAt, end);
        var namesElement = Contents.At(widthElement.Next, end);
        int width = Math.Clamp(Contents.Integers(widthElement)[0], 1, MostBytesOfFieldNames);
        byte[] padded = Contents.Bytes(namesElement, MostBytesOfFieldNames);
        string[] names = [.. padded.Chunk(width).Select(name => Encoding.UTF8.GetString(name).Split('\0')[0])];
        return (names, Children(namesElement.Next, (double)Length * names.Length, place));
    }

    private long[] Children(long at, double count, string place)
    {
        if (count * MatElements.TagBytes > end - at + MatElements.TagBytes - 1)
        {
            throw MatElements.Damaged(place, $"it has no room for its {count:N0} elements");
        }

        // The list grows only as elements are found, so a false count allocates nothing.
        var offsets = new List<long>();
        while (offsets.Count < count)
        {
            offsets.Add(at);
            at = Contents.At(at, end).Next;
        }

        return [.. offsets];
    }

    private MatValue Child(long offset, string place) => new Mat5Matrix(Contents, Contents.At(offset, end), place).ToValue(place);
}
