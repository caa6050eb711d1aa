using System.Diagnostics.CodeAnalysis;

namespace Helix.Gpu.IO.Containers.Hdf5.Structure;

/// <summary>Reports a broken rule of the format. <see cref="Hdf5File"/> adds the file's name and the remedy.</summary>
internal static class Damage
{
    public static void Require([DoesNotReturnIf(false)] bool holds, string otherwise)
    {
        if (!holds)
        {
            throw new InvalidDataException(otherwise);
        }
    }
}
