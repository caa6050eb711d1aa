namespace Helix.Gpu.IO.Containers.Hdf5.Writing;

/// <summary>A group that is being filled, and those below it.</summary>
internal sealed class GroupTree
{
    private readonly Dictionary<string, GroupTree> groups = [];

    public ObjectHeader Header { get; } = ObjectHeader.OfGroup();

    /// <summary>Links to an object that has been written, and makes the groups on the way.</summary>
    public void Link(string path, long address)
    {
        int slash = path.IndexOf('/');
        if (slash < 0)
        {
            Header.AddLink(path, address);
            return;
        }

        string name = path[..slash];
        groups.TryAdd(name, new());
        groups[name].Link(path[(slash + 1)..], address);
    }

    /// <summary>Returns the address of its header.</summary>
    public long Write(Appender file)
    {
        foreach (var (name, group) in groups)
        {
            Header.AddLink(name, group.Write(file));
        }

        return Header.Write(file);
    }
}
