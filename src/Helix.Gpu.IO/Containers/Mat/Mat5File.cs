using System.Buffers.Binary;
using Helix.Gpu.IO.Containers.Arrays;
using Helix.Gpu.IO.Containers.Files;

namespace Helix.Gpu.IO.Containers.Mat;

/// <summary>Versions 6 and 7: a header, then a tagged element for each variable. A variable is inflated only if it is read.</summary>
internal sealed class Mat5File : MatFile
{
    private const int HeaderBytes = 128;

    private readonly InputFile file;
    private readonly MatInflater inflater;
    private readonly SortedDictionary<string, MatValue> variables = new(StringComparer.Ordinal);
    private readonly List<(MatElement Packed, long Bytes)> compressed = [];

    public Mat5File(string path, long memoryBytes, CancellationToken cancellation)
    {
        file = new(path);
        inflater = new(file, memoryBytes, cancellation);
        try
        {
            ListVariables(cancellation);
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    public override string Path => file.Path;

    public override string Version => compressed.Count > 0 ? "v7" : "v6";

    public override MatStruct Variables => new(Path, [1, 1], () => [.. variables.Keys], variables.GetValueOrDefault);

    public override long HeldBytes => inflater.HeldBytes;

    /// <summary>The header's text is free; its last bytes give the version and the byte order.</summary>
    public static bool IsHeader(ReadOnlySpan<byte> head) =>
        head.Length >= HeaderBytes && head[124..HeaderBytes] is [0, 1, (byte)'I', (byte)'M'] or [1, 0, (byte)'M', (byte)'I'];

    /// <summary>Version 4 has no header. Five integers begin it: type, rows, columns, complex, and a name's length.</summary>
    public static bool IsVersion4(ReadOnlySpan<byte> head)
    {
        const int NameAt = 20;
        if (head.Length <= NameAt)
        {
            return false;
        }

        bool isBigEndian = head[16] == 0;
        uint[] words = MemoryMarshal.Cast<byte, uint>(head[..NameAt]).ToArray();
        if (isBigEndian)
        {
            BinaryPrimitives.ReverseEndianness(words, words);
        }

        return words is [< 5000, _, _, <= 1, >= 2 and <= 64] && char.IsAsciiLetter((char)head[NameAt]);
    }

    public override void VerifyHeaders() => compressed.ForEach(variable => inflater.VerifyIfSmall(variable.Packed, variable.Bytes));

    public override void Dispose()
    {
        inflater.Dispose();
        file.Dispose();
    }

    private void ListVariables(CancellationToken cancellation)
    {
        byte[] head = file.Head(HeaderBytes);
        if (!IsHeader(head))
        {
            throw head.Length < HeaderBytes ? file.Truncated(HeaderBytes) : MatElements.Damaged(Path, "its header names no version");
        }

        // With no end of their own, elements that pass the file's are reported as truncation.
        var stored = new MatElements(Path, file.Read, IsBigEndian: head[126] == 'M');
        for (long at = HeaderBytes; at < file.Length;)
        {
            cancellation.ThrowIfCancellationRequested();
            var element = stored.At(at, long.MaxValue);
            if (element.End > file.Length)
            {
                throw file.Truncated(element.End);
            }

            var matrix = element.Type == MatElement.Compressed ? Compressed(stored, element) : new(stored, element, Path);
            at = element.Type == MatElement.Compressed ? element.End : element.Next;

            // The nameless variable holds the insides of objects.
            if (matrix.Name != "")
            {
                variables[matrix.Name] = matrix.ToValue($"{Path}: {matrix.Name}");
            }
        }
    }

    private Mat5Matrix Compressed(MatElements stored, MatElement packed)
    {
        byte[] start = inflater.Start(packed);
        void ReadStart(long offset, Span<byte> target)
        {
            if (offset + target.Length > start.Length)
            {
                throw MatElements.Damaged(Path, "a compressed variable's header is cut short");
            }

            start.AsSpan((int)offset, target.Length).CopyTo(target);
        }

        var header = stored with { Read = ReadStart };
        var element = header.At(0, MatInflater.MostBytes(packed));
        compressed.Add((packed, element.End));
        var whole = new Lazy<ByteReader>(() => inflater.Inflate(packed, element.End));
        return new(header, element, Path) { Contents = stored with { Read = (offset, target) => whole.Value(offset, target) } };
    }
}
