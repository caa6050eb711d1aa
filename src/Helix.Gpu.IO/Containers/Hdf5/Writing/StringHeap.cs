using System.Text;

namespace Helix.Gpu.IO.Containers.Hdf5.Writing;

/// <summary>Writes strings into collections of the global heap.</summary>
internal static class StringHeap
{
    public const int ReferenceBytes = 16;

    // The format sets the least size. The usual size keeps a collection's indices within their 16 bits.
    private const int HeaderBytes = 16, LeastBytes = 4096, UsualBytes = 1 << 16;

    /// <summary>Returns the references that a dataset or an attribute holds in place of the texts.</summary>
    public static Fields Write(Appender file, params string[] texts)
    {
        var references = new Fields();
        for (int next = 0; next < texts.Length;)
        {
            var items = new Fields();
            for (int index = 1; next < texts.Length && items.Length < UsualBytes; index++)
            {
                byte[] text = Encoding.UTF8.GetBytes(texts[next++] ?? "");
                references.Int(text.Length).Long(file.End).Int(index);
                items.Short(index).Short(1).Zeros(4).Long(text.Length);
                items.Bytes(text).Zeros(-text.Length & 7);
            }

            file.Add(Collection(items).Span);
        }

        return references;
    }

    /// <summary>It ends with item 0, the free space, whose size includes its own header.</summary>
    private static Fields Collection(Fields items)
    {
        const int Version = 1;
        int used = HeaderBytes + items.Length;
        int free = Math.Max(HeaderBytes, LeastBytes - used);
        var collection = new Fields().Bytes("GCOL"u8).Int(Version).Long(used + free);
        collection.Bytes(items.Span);
        return collection.Zeros(8).Long(free).Zeros(free - HeaderBytes);
    }
}
