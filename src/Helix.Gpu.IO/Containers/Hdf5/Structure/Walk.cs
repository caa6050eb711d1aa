using System.Collections;
using static Helix.Gpu.IO.Containers.Hdf5.Structure.Damage;

namespace Helix.Gpu.IO.Containers.Hdf5.Structure;

/// <summary>Reads the blocks of one tree or chain. Sound blocks neither repeat nor overlap, so a damaged one cannot loop.</summary>
internal sealed class Walk(Hdf5Source source)
{
    private readonly Hashtable visited = [];
    private long bytesRead;

    public Cursor Read(long address, long length)
    {
        bytesRead += length;
        Require(!visited.ContainsKey(address) && bytesRead <= source.Length, "its blocks overlap or form a loop");
        visited.Add(address, null);
        return source.Read(address, length);
    }
}
