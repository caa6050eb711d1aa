using Helix.Gpu.IO.Containers.Arrays;
using static Helix.Gpu.IO.Containers.Hdf5.Structure.Damage;
using static Helix.Gpu.Kernels.Jit.Compile;

namespace Helix.Gpu.IO.Containers.Hdf5.Structure;

internal enum TypeClass
{
    Integer,
    Float,
    Time,
    String,
    BitField,
    Opaque,
    Compound,
    Reference,
    Enumeration,
    VariableLength,
    Array,
    Complex,
}

/// <summary>The type of the elements of a dataset or an attribute. Types that Helix cannot use keep only their class and size.</summary>
internal sealed class Datatype
{
    private const int SpacePadded = 2;

    private readonly int version;
    private readonly int bits;
    private int bitOffset;
    private int precision;

    public Datatype(Cursor message, bool isNested = false)
    {
        int first = message.Byte();
        version = first >> 4;
        Class = (TypeClass)(first & 15);
        bits = (int)message.Number(3);
        Size = (int)message.Number(4);
        Require(version > 0 && Size > 0 && Class <= TypeClass.Complex, "a type is of no known kind");
        switch (Class)
        {
            case TypeClass.Integer or TypeClass.BitField: ReadInteger(message); break;
            case TypeClass.Float: ReadFloat(message); break;
            case TypeClass.Enumeration when !isNested: ReadEnumeration(message); break;
            case TypeClass.Compound when !isNested && (bits & 0xffff) == 2: ReadComplex(message); break;
        }
    }

    public TypeClass Class { get; }

    public int Size { get; }

    public bool IsNumeric { get; private set; }

    /// <summary>Whether this is a compound {r, i} of floats.</summary>
    public bool IsComplex { get; private set; }

    /// <summary>How a number, or each part of a complex one, is stored once it is widened.</summary>
    public NumberType Number { get; private set; }

    /// <summary>Whether these integers use only some of their bits.</summary>
    public bool IsNarrow => precision > 0 && precision < 8 * Size;

    public bool IsText => Class == TypeClass.String || (Class == TypeClass.VariableLength && (bits & 15) == 1);

    public bool IsReference => Class == TypeClass.Reference && (bits & 15) == 0 && Size is 4 or 8;

    public string[] MemberNames { get; private set; } = [];

    /// <summary>An enumeration's values, as stored.</summary>
    public Cursor? MemberValues { get; private set; }

    public string Description => Class == TypeClass.Float && !IsNumeric
        ? $"floats of {Size} bytes that are not IEEE half, single or double precision"
        : $"{Class} data of {Size} bytes";

    private bool IsBigEndian => (bits & 1) != 0;

    /// <summary>Makes narrow integers fill their bytes.</summary>
    public void Widen(Span<byte> stored)
    {
        if (IsNarrow)
        {
            WidenEach(stored);
        }
    }

    public string[] Texts(Cursor elements)
    {
        string[] texts = new string[elements.Remaining / Size];
        long room = elements.Remaining + elements.Source.Length;
        for (int index = 0; index < texts.Length; index++)
        {
            var element = elements.Take(Size);
            string text = Class == TypeClass.String ? Cursor.Decode(element.Bytes(Size)) : element.Source.Strings.Text(element);
            room -= text.Length;
            Require(room >= 0, "its strings are longer than the file");
            texts[index] = Class == TypeClass.String && (bits & 15) == SpacePadded ? text.TrimEnd(' ') : text;
        }

        return texts;
    }

    [MethodImpl(Hot)]
    private void WidenEach(Span<byte> stored)
    {
        int last = Size - 1;
        bool isBigEndian = Number.IsBigEndian, isSigned = Number.Kind == NumberKind.Signed;
        for (; !stored.IsEmpty; stored = stored[Size..])
        {
            long value = 0;
            for (int place = 0; place <= last; place++)
            {
                value |= (long)stored[isBigEndian ? last - place : place] << 8 * place;
            }

            value <<= 64 - bitOffset - precision;
            value = isSigned ? value >> (64 - precision) : value >>> (64 - precision);
            for (int place = 0; place <= last; place++)
            {
                stored[isBigEndian ? last - place : place] = (byte)(value >> 8 * place);
            }
        }
    }

    private void ReadInteger(Cursor message)
    {
        bitOffset = message.Short();
        precision = message.Short();
        Require(precision > 0 && bitOffset + precision <= 8L * Size, "an integer has more bits than its bytes hold");
        Number = new(Class == TypeClass.Integer && (bits & 8) != 0 ? NumberKind.Signed : NumberKind.Unsigned, Size, IsBigEndian);
        IsNumeric = Number.IsSupported;
    }

    private void ReadFloat(Cursor message)
    {
        const int ImpliedLeadingBit = 2;
        int exponentBits = Size switch { 2 => 5, 4 => 8, _ => 11 };
        int signAt = 8 * Size - 1, mantissaBits = signAt - exponentBits;
        var layout = message.Take(12);
        Number = new(NumberKind.Float, Size, IsBigEndian);
        IsNumeric = Number.IsSupported && (bits >> 4 & 7) == ImpliedLeadingBit && (bits >> 8 & 255) == signAt
            && layout.Short() == 0 && layout.Short() == 8 * Size
            && layout.Byte() == mantissaBits && layout.Byte() == exponentBits
            && layout.Byte() == 0 && layout.Byte() == mantissaBits
            && layout.Number(4) == (1 << (exponentBits - 1)) - 1;
    }

    private void ReadEnumeration(Cursor message)
    {
        var stored = new Datatype(message, isNested: true);
        if (stored.Class != TypeClass.Integer || stored.Size != Size)
        {
            return;
        }

        IsNumeric = stored.IsNumeric;
        Number = stored.Number;
        bitOffset = stored.bitOffset;
        precision = stored.precision;
        MemberNames = new string[bits & 0xffff];
        for (int member = 0; member < MemberNames.Length; member++)
        {
            MemberNames[member] = message.Name(version < 3 ? 8 : 1);
        }

        MemberValues = message.Take((long)MemberNames.Length * Size);
    }

    private void ReadComplex(Cursor message)
    {
        if (ReadPart(message, "r", 0) is { } real && ReadPart(message, "i", real.Size) is { } imaginary)
        {
            Number = real.Number;
            IsComplex = imaginary.Size == real.Size && imaginary.IsBigEndian == real.IsBigEndian && Size == 2 * real.Size;
        }
    }

    private Datatype? ReadPart(Cursor message, string name, int offset)
    {
        if (message.Name(version < 3 ? 8 : 1) != name || message.Number(version < 3 ? 4 : Cursor.BytesFor(Size)) != offset)
        {
            return null;
        }

        var part = new Datatype(message.Skip(version == 1 ? 28 : 0), isNested: true);
        return part is { Class: TypeClass.Float, IsNumeric: true } ? part : null;
    }
}
