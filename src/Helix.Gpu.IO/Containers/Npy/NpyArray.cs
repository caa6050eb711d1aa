using System.Buffers.Binary;
using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using Helix.Gpu.IO.Containers.Arrays;
using Helix.Gpu.IO.Containers.Tables;
using static Helix.Gpu.Kernels.Jit.Compile;

namespace Helix.Gpu.IO.Containers.Npy;

/// <summary>An array in versions 1 to 3 of the .npy format: numbers, text or records. The header is matched, never evaluated.</summary>
internal sealed partial class NpyArray
{
    private const int LongestHeader = 1 << 16;
    private const int BufferBytes = 1 << 16;

    private readonly long storedBytes;
    private readonly ByteReader read;
    private readonly string header;
    private readonly int dataStart;
    private readonly Match description;

    /// <param name="place">Names the array in messages.</param>
    /// <param name="storedBytes">Its size, with the header.</param>
    /// <param name="read">Safe for several threads.</param>
    public NpyArray(string place, long storedBytes, ByteReader read)
    {
        Place = place;
        this.storedBytes = storedBytes;
        this.read = read;
        (header, dataStart) = ReadHeader();
        description = Description().Match(header);
        var order = Order().Match(header);
        var shape = Dimensions().Match(header);
        if (!order.Success || !shape.Success)
        {
            throw NotNumbers();
        }

        IsFortranOrder = order.Groups[1].Value == "True";
        Shape = [.. shape.Groups[1].Captures.Select(size => long.Parse(size.Value, CultureInfo.InvariantCulture))];
    }

    public string Place { get; }

    public long[] Shape { get; }

    public bool IsFortranOrder { get; }

    public bool IsVector => Shape.Count(size => size != 1) <= 1;

    public bool HoldsNumbers => TypeOf(description) is not null;

    public bool HoldsText => description.Groups["kind"].Value is "U" or "S" && SizeOf(description) is > 0 and <= BufferBytes;

    public NumberArray Numbers()
    {
        var type = TypeOf(description) ?? throw NotNumbers();
        return new(Place, type, Count(type.Size), () => (offset, target) => read(dataStart + offset, target));
    }

    public NumberArray Vector()
    {
        var numbers = Numbers();
        return IsVector
            ? numbers
            : throw new HelixInputException($"{Place} is {string.Join(" × ", Shape)}, but must have one dimension. Check the file.");
    }

    public Column ToColumn(string name)
    {
        if (HoldsText && IsVector)
        {
            return new(name, Texts());
        }

        return description.Groups["kind"].Value == "b" ? new(name, Vector().ToIntegers(), isBoolean: true) : Column.Of(name, Vector());
    }

    /// <summary>One field of an array of records.</summary>
    public NumberArray Field(string name)
    {
        var fields = Records().Match(header).Groups["field"].Captures.Select(field => FieldParts().Match(field.Value)).ToList();
        int index = fields.FindIndex(field => field.Groups["name"].Value == name);
        long width = fields.Sum(SizeOf);
        if (index < 0 || width > BufferBytes || TypeOf(fields[index]) is not { } type)
        {
            throw new HelixInputException($"{Place} does not hold plain records with a number named {name}. Save it again.");
        }

        int within = (int)fields.Take(index).Sum(SizeOf);
        return Converted($"{Place}: {name}", type, (int)width,
            (records, target) => Gather(records[within..], (int)width, target, type.Size));
    }

    /// <summary>An array of text, as the number that stands for each entry.</summary>
    public NumberArray Coded(Func<string, long> numberOf)
    {
        int width = (int)SizeOf(description);
        var encoding = TextEncoding();
        return Converted(Place, NumberType.Int64, width, (entries, target) =>
        {
            var numbers = MemoryMarshal.Cast<byte, long>(target);
            for (int entry = 0; entry < numbers.Length; entry++)
            {
                numbers[entry] = numberOf(encoding.GetString(entries.Slice(entry * width, width)).TrimEnd('\0'));
            }
        });
    }

    [MethodImpl(Hot)]
    private static void Gather(ReadOnlySpan<byte> records, int width, Span<byte> target, int size)
    {
        for (int from = 0, to = 0; to < target.Length; from += width, to += size)
        {
            if (size == sizeof(long))
            {
                MemoryMarshal.Write(target[to..], MemoryMarshal.Read<long>(records[from..]));
            }
            else
            {
                records.Slice(from, size).CopyTo(target[to..]);
            }
        }
    }

    private static long SizeOf(Match type) =>
        long.Parse(type.Groups["size"].Value, CultureInfo.InvariantCulture) * (type.Groups["kind"].Value == "U" ? 4 : 1);

    private static NumberType? TypeOf(Match type)
    {
        if (type.Groups["kind"].Value is not ("i" or "u" or "f" or "b"))
        {
            return null;
        }

        var kind = type.Groups["kind"].Value switch { "i" => NumberKind.Signed, "f" => NumberKind.Float, _ => NumberKind.Unsigned };
        var number = new NumberType(kind, (int)SizeOf(type), IsBigEndian: type.Groups["order"].Value == ">");
        return number.IsSupported ? number : null;
    }

    [GeneratedRegex("""['"]descr['"]\s*:\s*['"](?<order>[<>|=]?)(?<kind>[iufbUS])(?<size>[0-9]{1,6})['"]""")]
    private static partial Regex Description();

    [GeneratedRegex("""['"]descr['"]\s*:\s*\[(?>\s*(?<field>\(['"]\w*['"],\s*['"][<>|=]?[iufbUSV][0-9]{1,6}['"]\))\s*,?)+\s*\]""")]
    private static partial Regex Records();

    [GeneratedRegex("""['"](?<name>\w*)['"],\s*['"](?<order>[<>|=]?)(?<kind>.)(?<size>[0-9]+)""")]
    private static partial Regex FieldParts();

    [GeneratedRegex("""['"]fortran_order['"]\s*:\s*(True|False)""")]
    private static partial Regex Order();

    [GeneratedRegex("""['"]shape['"]\s*:\s*\((?>\s*([0-9]{1,18})L?\s*(?:,|(?=\)))){0,32}\s*\)""")]
    private static partial Regex Dimensions();

    private Encoding TextEncoding() =>
        description.Groups["kind"].Value == "S" ? Encoding.UTF8 : new UTF32Encoding(description.Groups["order"].Value == ">", false);

    private string[] Texts()
    {
        var texts = new List<string>();
        Coded(text =>
        {
            texts.Add(text);
            return 0;
        }).ToIntegers();
        return [.. texts];
    }

    /// <summary>A number for each entry of this width, made a buffer at a time.</summary>
    private NumberArray Converted(string place, NumberType type, int width, Action<ReadOnlySpan<byte>, Span<byte>> convert)
    {
        return new(place, type, Count(width), OpenReader);

        ByteReader OpenReader()
        {
            byte[] buffer = new byte[BufferBytes];
            return (offset, target) =>
            {
                for (long first = offset / type.Size; !target.IsEmpty;)
                {
                    int count = Math.Min(target.Length / type.Size, BufferBytes / width);
                    var entries = buffer.AsSpan(0, count * width);
                    read(dataStart + first * width, entries);
                    convert(entries, target[..(count * type.Size)]);
                    target = target[(count * type.Size)..];
                    first += count;
                }
            };
        }
    }

    /// <summary>The number of entries, if there is room for them all.</summary>
    private long Count(int width)
    {
        double count = Shape.Aggregate(1.0, (product, size) => product * size);
        double needed = dataStart + count * width;
        return needed <= storedBytes
            ? (long)count
            : throw new HelixInputException(
                $"{Place} is truncated: it has {storedBytes:N0} bytes but should have at least {needed:N0}. Copy or write it again.");
    }

    private HelixInputException NotNumbers() =>
        new($"{Place} is not a plain array of numbers; pickled objects are never read. Save it again with a numeric dtype.");

    private (string Header, int DataStart) ReadHeader()
    {
        byte[] head = new byte[Math.Min(LongestHeader, storedBytes)];
        read(0, head);
        if (head.Length < 12 || head[0] != 0x93 || !head.AsSpan(1).StartsWith("NUMPY"u8) || head[6] is < 1 or > 3)
        {
            throw new HelixInputException($"{Place} is not a .npy file of version 1 to 3. Copy or save it again.");
        }

        // Version 1 gives the header's length in two bytes, later ones in four.
        bool isVersion1 = head[6] == 1;
        int start = isVersion1 ? 10 : 12;
        var lengthField = head.AsSpan(8..start);
        long length = isVersion1
            ? BinaryPrimitives.ReadUInt16LittleEndian(lengthField)
            : BinaryPrimitives.ReadUInt32LittleEndian(lengthField);
        long end = start + length;
        if (end > head.Length || head[end - 1] != '\n')
        {
            throw new HelixInputException($"{Place} has a damaged or truncated header. Copy or save it again.");
        }

        return (Encoding.Latin1.GetString(head, start, (int)length), (int)end);
    }
}
