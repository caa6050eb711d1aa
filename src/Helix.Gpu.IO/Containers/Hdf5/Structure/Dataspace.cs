using static Helix.Gpu.IO.Containers.Hdf5.Structure.Damage;

namespace Helix.Gpu.IO.Containers.Hdf5.Structure;

/// <summary>The shape of a dataset or an attribute.</summary>
internal sealed class Dataspace
{
    public const long Unlimited = -1;

    public Dataspace(Cursor message)
    {
        int version = message.Byte(), rank = message.Byte(), flags = message.Byte();
        Require(version is 1 or 2 && rank <= 32, "a shape has an unknown version or too many dimensions");
        bool isNull = message.Byte() == 2 && version == 2;
        message.Skip(version == 1 ? 4 : 0);
        Shape = new long[rank];
        Largest = new long[rank];
        Length = isNull ? 0 : 1;
        for (int axis = 0; axis < rank; axis++)
        {
            Shape[axis] = message.Length();
            Length = checked(Length * Shape[axis]);
        }

        for (int axis = 0; axis < rank; axis++)
        {
            Largest[axis] = (flags & 1) != 0 ? message.Optional(message.Source.LengthSize) : Shape[axis];
            Require(Largest[axis] == Unlimited || Largest[axis] >= Shape[axis], "a shape exceeds its own limit");
        }
    }

    public long[] Shape { get; }

    /// <summary>The shape that it may grow to.</summary>
    public long[] Largest { get; }

    public long Length { get; }
}
