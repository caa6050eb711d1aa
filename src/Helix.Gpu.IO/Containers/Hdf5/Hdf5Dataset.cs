using Helix.Gpu.IO.Containers.Arrays;
using Helix.Gpu.IO.Containers.Tables;
using PureHDF;
using PureHDF.VOL.Native;

namespace Helix.Gpu.IO.Containers.Hdf5;

/// <summary>A dataset's shape and contents. PureHDF converts no numbers, so they are read as bytes and converted here.</summary>
internal sealed class Hdf5Dataset
{
    private readonly Hdf5File file;
    private readonly NativeDataset dataset;

    public Hdf5Dataset(Hdf5File file, NativeDataset dataset, string place)
    {
        this.file = file;
        this.dataset = dataset;
        Place = place;
        Shape = new long[dataset.Space.Dimensions.Length];
        Length = dataset.Space.Type == H5DataspaceType.Null ? 0 : 1;
        for (int axis = 0; axis < Shape.Length; axis++)
        {
            Shape[axis] = checked((long)dataset.Space.Dimensions[axis]);
            Length = checked(Length * Shape[axis]);
        }
    }

    public string Place { get; }

    public long[] Shape { get; }

    public long Length { get; }

    /// <summary>One-dimensional, or a single row or column as MATLAB writes.</summary>
    public bool IsVector => Shape.Length <= 1 || (Shape.Length == 2 && (Shape[0] == 1 || Shape[1] == 1 || Length == 0));

    public bool IsText => IsTextType(dataset.Type);

    public bool IsNumeric => NumberTypeOf(dataset.Type) is not null;

    public bool IsReferences => dataset.Type is { Class: H5DataTypeClass.Reference, Size: 8 };

    public static bool IsTextType(IH5DataType type) => type.Class == H5DataTypeClass.String
        || (type.Class == H5DataTypeClass.VariableLength && type.VariableLength.BaseType.Size == 1);

    public static NumberType? NumberTypeOf(IH5DataType type) => type.Class switch
    {
        H5DataTypeClass.FixedPoint => new NumberType(type.FixedPoint.IsSigned ? NumberKind.Signed : NumberKind.Unsigned, type.Size),
        H5DataTypeClass.FloatingPoint => new NumberType(NumberKind.Float, type.Size),
        H5DataTypeClass.Enumerated => NumberTypeOf(type.Enumeration.BaseType),
        _ => null,
    } is { IsSupported: true } number ? number : null;

    /// <summary>The numbers of a one-dimensional dataset.</summary>
    public NumberArray Vector() => IsVector
        ? Numbers()
        : throw new HelixInputException($"{Place} is {string.Join(" × ", Shape)}, but must have one dimension. Write the file again.");

    public NumberArray Numbers()
    {
        if (NumberTypeOf(dataset.Type) is not { } type)
        {
            throw new HelixInputException($"{Place} holds {dataset.Type.Class} data of {dataset.Type.Size} bytes, "
                + "but must hold integers or floats. Write the file again.");
        }

        return Stored(type, 1);
    }

    /// <summary>Object references, for <see cref="Hdf5File.Dereference"/>.</summary>
    public long[] References() => Stored(NumberType.Int64, 1).ToIntegers();

    public bool HasAttribute(string name) => (bool)file.Guard<object>(Place, () => dataset.AttributeExists(name));

    public string? TextAttribute(string name) => Hdf5Attributes.Texts(file, dataset, name)?[0];

    /// <summary>The real and imaginary parts, in turn, of a compound {r, i}.</summary>
    public NumberArray ComplexParts() =>
        dataset.Type.Class == H5DataTypeClass.Compound && dataset.Type.Compound.Members is [{ Name: "r", Offset: 0 } real, { Name: "i" } imaginary]
        && NumberTypeOf(real.Type) is { Kind: NumberKind.Float } type && NumberTypeOf(imaginary.Type) == type && dataset.Type.Size == 2 * type.Size
            ? Stored(type, 2)
            : throw new HelixInputException($"{Place} must hold complex numbers as a compound {{r, i}} of floats. Write the file again.");

    /// <summary>The dataset as a table's column: numbers, booleans, or text (enumerations by name).</summary>
    public Column ToColumn(string name)
    {
        if (IsText)
        {
            return new(name, Length == 0 ? [] : file.Guard(name, () => Array.ConvertAll(dataset.Read<string?[]>(), text => text ?? "")));
        }

        var numbers = Numbers();
        if (dataset.Type.Class != H5DataTypeClass.Enumerated)
        {
            return Column.Of(name, numbers);
        }

        var names = EnumerationNames(numbers.Type);
        return names.Count == 2 && names.GetValueOrDefault(0) == "FALSE" && names.GetValueOrDefault(1) == "TRUE"
            ? new(name, numbers.ToIntegers(), isBoolean: true)
            : new(name, Array.ConvertAll(numbers.ToIntegers(), value => names.GetValueOrDefault(value) ?? $"{value}"));
    }

    private Dictionary<long, string> EnumerationNames(NumberType type)
    {
        Dictionary<long, string> Of<T>()
            where T : unmanaged => dataset.Type.Enumeration.GetMembers<T>().ToDictionary(
            member =>
            {
                long[] value = [0];
                type.Convert(MemoryMarshal.AsBytes(new[] { member.Value }.AsSpan()), value.AsSpan());
                return value[0];
            },
            member => member.Key);

        return file.Guard(Place, () => type.Size switch { 1 => Of<byte>(), 2 => Of<short>(), 4 => Of<int>(), _ => Of<long>() });
    }

    /// <summary>The stored elements as numbers, of which each element holds <paramref name="parts"/>.</summary>
    private NumberArray Stored(NumberType type, int parts) => file.Guard(Place, () =>
    {
        type = type with { IsBigEndian = PureHdfInternals.IsBigEndian(dataset) };
        long length = Length * parts;
        if (Length > 0 && dataset.Layout.Class == H5DataLayoutClass.Contiguous && PureHdfInternals.ContiguousAddress(dataset) is >= 0 and long address)
        {
            return NumberArray.InFile(Place, type, length, file.Input, address);
        }

        if (Length > 0 && dataset.Layout.Class == H5DataLayoutClass.Chunked && Shape.Length <= 2)
        {
            var chunks = new ChunkedData(file, dataset, this);
            return new NumberArray(Place, type, length, chunks.OpenReader, chunks.BandElements * parts);
        }

        if (Length > 0 && dataset.Layout.Class != H5DataLayoutClass.Compact)
        {
            throw new HelixInputException(
                $"{Place} has no data in this file that Helix can read: it was never written, or is virtual or external. Store it as an ordinary dataset.");
        }

        byte[] bytes = Length == 0 ? [] : dataset.Read<byte[]>();
        return new NumberArray(Place, type, length, () => (offset, target) => bytes.AsSpan((int)offset, target.Length).CopyTo(target));
    });
}
