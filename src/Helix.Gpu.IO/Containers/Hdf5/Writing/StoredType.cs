namespace Helix.Gpu.IO.Containers.Hdf5.Writing;

/// <summary>The type of a dataset's elements: their size, and the datatype message that describes them.</summary>
internal sealed record StoredType(int Bytes, Fields Message)
{
    // A message starts with its version, 3, and its class. Three bytes of flags and the size follow.
    private const int IntegerClass = 0x30, FloatClass = 0x31, CompoundClass = 0x36, VariableClass = 0x39;

    /// <summary>A UTF-8 string of any length, as a reference to the global heap.</summary>
    public static StoredType Text()
    {
        const int NullPaddedString = 0x11, Utf8 = 1;
        var message = new Fields().Byte(VariableClass).Byte(NullPaddedString).Short(Utf8).Int(StringHeap.ReferenceBytes);
        return new(StringHeap.ReferenceBytes, message.Bytes(Integer(1, isSigned: false).Message.Span));
    }

    public static StoredType Of(ElementType type) => type switch
    {
        ElementType.Int32 => Integer(4, isSigned: true),
        ElementType.Float32 => Float32(),
        ElementType.Float64 => Float64(),
        ElementType.Complex64 => Complex(Float32()),
        _ => Complex(Float64()),
    };

    public static StoredType Of(Array values) => Type.GetTypeCode(values.GetType().GetElementType()) switch
    {
        TypeCode.Byte => Integer(1, isSigned: false),
        TypeCode.Int32 => Integer(4, isSigned: true),
        TypeCode.Int64 => Integer(8, isSigned: true),
        TypeCode.Single => Float32(),
        TypeCode.Double => Float64(),
        TypeCode.String => Text(),
        _ => throw new ArgumentException($"A dataset cannot hold {values.GetType()}.", nameof(values)),
    };

    private static StoredType Integer(int bytes, bool isSigned)
    {
        var message = new Fields().Byte(IntegerClass).Byte(isSigned ? 8 : 0).Short(0).Int(bytes);
        return new(bytes, message.Short(0).Short(8 * bytes));
    }

    private static StoredType Float32() => Float(4, mantissaBits: 23);

    private static StoredType Float64() => Float(8, mantissaBits: 52);

    private static StoredType Float(int bytes, int mantissaBits)
    {
        const int ImpliedLeadingBit = 0x20;
        int signBit = 8 * bytes - 1;
        int exponentBits = signBit - mantissaBits;
        int bias = (1 << (exponentBits - 1)) - 1;
        var message = new Fields().Byte(FloatClass).Byte(ImpliedLeadingBit).Short(signBit).Int(bytes);

        // The first bit and the width of the whole, of the exponent and of the mantissa.
        message.Short(0).Short(8 * bytes);
        message.Byte(mantissaBits).Byte(exponentBits);
        message.Byte(0).Byte(mantissaBits);
        return new(bytes, message.Int(bias));
    }

    // h5py reads a compound as complex when its members are named r and i.
    private static StoredType Complex(StoredType part)
    {
        const int Members = 2;
        var message = new Fields().Byte(CompoundClass).Short(Members).Byte(0).Int(Members * part.Bytes);
        message.Bytes("r\0"u8).Byte(0).Bytes(part.Message.Span);
        message.Bytes("i\0"u8).Byte(part.Bytes).Bytes(part.Message.Span);
        return new(Members * part.Bytes, message);
    }
}
