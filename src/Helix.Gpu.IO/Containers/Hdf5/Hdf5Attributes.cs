using PureHDF;

namespace Helix.Gpu.IO.Containers.Hdf5;

/// <summary>Attributes as text or numbers; null where one is absent or of another type.</summary>
internal static class Hdf5Attributes
{
    public static string[]? Texts(Hdf5File file, IH5Object? owner, string name) => file.Guard($"attribute {name}", () =>
        Find(owner, name) is { } attribute && Hdf5Dataset.IsTextType(attribute.Type) ? attribute.Read<string[]>() : null);

    public static double? Number(Hdf5File file, IH5Object? owner, string name) => file.Guard($"attribute {name}", () =>
    {
        if (Find(owner, name) is not { } attribute || Hdf5Dataset.NumberTypeOf(attribute.Type) is not { } type)
        {
            return null;
        }

        double[] value = [0];
        var (bytes, isBigEndian) = PureHdfInternals.Stored(attribute);
        (type with { IsBigEndian = isBigEndian }).Convert(bytes, value.AsSpan());
        return value;
    })?[0];

    private static IH5Attribute? Find(IH5Object? owner, string name) =>
        owner is not null && owner.AttributeExists(name) && owner.Attribute(name) is { Space.Type: not H5DataspaceType.Null } attribute
            && !attribute.Space.Dimensions.Contains(0UL)
            ? attribute
            : null;
}
