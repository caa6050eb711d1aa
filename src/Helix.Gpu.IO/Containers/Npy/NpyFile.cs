using System.Buffers.Binary;
using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using Helix.Gpu.IO.Containers.Arrays;
using Helix.Gpu.IO.Containers.Files;
using Helix.Gpu.IO.Containers.Tables;

namespace Helix.Gpu.IO.Containers.Npy;

/// <summary>A NumPy array of numbers, in versions 1 to 3 of the .npy format. The header is matched, never evaluated.</summary>
internal sealed partial class NpyFile : IDisposable
{
    private const int LongestHeader = 1 << 16;

    private readonly InputFile file;
    private readonly bool isFortranOrder;
    private readonly bool isBoolean;

    public NpyFile(string path)
    {
        file = new(path);
        try
        {
            (string header, int start) = ReadHeader();
            var description = Description().Match(header);
            var order = Order().Match(header);
            var shape = Dimensions().Match(header);
            if (!order.Success || !shape.Success || TypeOf(description) is not { IsSupported: true } number)
            {
                throw new HelixInputException($"{path} is not a plain array of numbers; pickled objects, text and records are never read. "
                    + "Save it again with a numeric dtype.");
            }

            isFortranOrder = order.Groups[1].Value == "True";
            isBoolean = description.Groups[2].Value == "b";
            Shape = [.. shape.Groups[1].Captures.Select(size => long.Parse(size.Value, CultureInfo.InvariantCulture))];
            double length = Shape.Aggregate(1.0, (product, size) => product * size);
            if (!(length <= file.Length))
            {
                throw file.Truncated(length * number.Size);
            }

            Numbers = NumberArray.InFile(path, number, (long)length, file, start);
        }
        catch
        {
            file.Dispose();
            throw;
        }
    }

    public long[] Shape { get; }

    public bool IsVector => Shape.Count(size => size != 1) <= 1;

    private NumberArray Numbers { get; }

    public static bool HoldsNumbers(string path)
    {
        using var file = new InputFile(path);
        return !Other().IsMatch(Encoding.Latin1.GetString(file.Head(1024)));
    }

    public NumberArray Vector() => IsVector
        ? Numbers
        : throw new HelixInputException($"{file.Path} is {string.Join(" × ", Shape)}, but must have one dimension. Check the file.");

    public Column ToColumn(string name) => isBoolean ? new(name, Vector().ToIntegers(), isBoolean: true) : Column.Of(name, Vector());

    /// <summary>One column of a matrix.</summary>
    public double[] ColumnOfMatrix(int column)
    {
        double[] all = Numbers.ToDoubles();
        return [.. Enumerable.Range(0, (int)Shape[0]).Select(row => all[isFortranOrder ? column * Shape[0] + row : row * Shape[1] + column])];
    }

    public void Dispose() => file.Dispose();

    private static NumberType? TypeOf(Match description)
    {
        if (!description.Success)
        {
            return null;
        }

        bool isBigEndian = description.Groups[1].Value == ">";
        var kind = description.Groups[2].Value switch { "i" => NumberKind.Signed, "f" => NumberKind.Float, _ => NumberKind.Unsigned };
        int size = description.Groups[3].Value[0] - '0';
        return new NumberType(kind, size, isBigEndian);
    }

    [GeneratedRegex("""['"]descr['"]\s*:\s*['"]([<>|=]?)([iufb])([0-9])['"]""")]
    private static partial Regex Description();

    [GeneratedRegex("""['"]descr['"]\s*:\s*(\[|['"][<>|=]?[OUSVMmc])""")]
    private static partial Regex Other();

    [GeneratedRegex("""['"]fortran_order['"]\s*:\s*(True|False)""")]
    private static partial Regex Order();

    [GeneratedRegex("""['"]shape['"]\s*:\s*\((?>\s*([0-9]{1,18})L?\s*(?:,|(?=\)))){0,32}\s*\)""")]
    private static partial Regex Dimensions();

    private (string Header, int DataStart) ReadHeader()
    {
        byte[] head = file.Head(LongestHeader);
        if (head.Length < 12 || head[0] != 0x93 || !head.AsSpan(1).StartsWith("NUMPY"u8) || head[6] is < 1 or > 3)
        {
            throw new HelixInputException($"{file.Path} is not a .npy file of version 1 to 3. Copy or save it again.");
        }

        // Version 1 gives the header's length in two bytes, later ones in four.
        bool isVersion1 = head[6] == 1;
        int start = isVersion1 ? 10 : 12;
        var lengthField = head.AsSpan(8..start);
        long length = isVersion1 ? BinaryPrimitives.ReadUInt16LittleEndian(lengthField) : BinaryPrimitives.ReadUInt32LittleEndian(lengthField);
        long end = start + length;
        if (end > head.Length || head[end - 1] != '\n')
        {
            throw new HelixInputException($"{file.Path} has a damaged or truncated header. Copy or save it again.");
        }

        return (Encoding.Latin1.GetString(head, start, (int)length), (int)end);
    }
}
