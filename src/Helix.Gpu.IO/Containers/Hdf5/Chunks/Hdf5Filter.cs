using Helix.Gpu.IO.Containers.Hdf5.Structure;
using static Helix.Gpu.IO.Containers.Hdf5.Structure.Damage;

namespace Helix.Gpu.IO.Containers.Hdf5.Chunks;

/// <summary>A filter of a dataset's pipeline.</summary>
internal sealed record Hdf5Filter(int Id, uint[] Parameters)
{
    public const int Deflate = 1, Shuffle = 2, Fletcher32 = 3, ScaleOffset = 6, Lzf = 32000, Zstandard = 32015;

    /// <summary>The most that undoing this filter can multiply a length by.</summary>
    public double LargestGrowth => Id switch { Deflate => 1032, Lzf => 88, Zstandard => 1 << 15, ScaleOffset => int.MaxValue, _ => 1 };

    /// <summary>Refuses filters that Helix cannot undo.</summary>
    public static Hdf5Filter[] Pipeline(Cursor? message, string place)
    {
        if (message is null)
        {
            return [];
        }

        bool isVersion1 = message.Byte() == 1;
        var filters = new Hdf5Filter[message.Byte()];
        Require(filters.Length <= 32, "it has too many filters");
        message.Skip(isVersion1 ? 6 : 0);
        for (int stage = 0; stage < filters.Length; stage++)
        {
            int id = message.Short();
            int nameBytes = isVersion1 || id >= 256 ? message.Short() : 0;
            uint[] parameters = new uint[message.Skip(2).Short()];
            CheckSupported(id, Cursor.Decode(message.Bytes(nameBytes)), place);
            for (int index = 0; index < parameters.Length; index++)
            {
                parameters[index] = (uint)message.Number(4);
            }

            message.Skip(isVersion1 ? parameters.Length % 2 * 4 : 0);
            filters[stage] = new(id, parameters);
        }

        return filters;
    }

    private static void CheckSupported(int id, string storedName, string place)
    {
        if (id is not (Deflate or Shuffle or Fletcher32 or ScaleOffset or Lzf or Zstandard))
        {
            string name = id switch { 4 => "szip", 5 => "n-bit", 307 => "bzip2", 32001 => "blosc", 32004 => "lz4", _ => storedName };
            throw new HelixInputException(
                $"{place} is compressed with filter {id} ({name}), which Helix cannot read. Convert it with: h5repack -f GZIP=4 IN OUT");
        }
    }
}
