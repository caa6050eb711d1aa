using System.Buffers.Binary;
using System.IO.Compression;
using System.Text;
using Helix.Gpu.IO.Containers.Hdf5.Structure;

namespace Helix.Gpu.Tests.Fuzzing;

/// <summary>Finds the stretches of a file that end in their own checksum, by trial and without a parser.</summary>
internal static class Checksummed
{
    private static readonly string[] Signatures =
        ["\u0089HDF", "OHDR", "OCHK", "BTHD", "BTIN", "BTLF", "FRHP", "FHIB", "FAHD", "FADB", "EAHD", "EAIB", "EASB", "EADB"];

    public static List<Range> Hdf5Blocks(byte[] file)
    {
        var blocks = new List<Range>();
        string text = Encoding.Latin1.GetString(file);
        foreach (int start in Enumerable.Range(0, file.Length - 4).Where(at => Signatures.Contains(text.Substring(at, 4))))
        {
            for (int end = start + 8; end <= Math.Min(file.Length - 4, start + 2048); end++)
            {
                if (Checksums.Lookup3(file.AsSpan(start..end)) == BitConverter.ToUInt32(file, end))
                {
                    blocks.Add(start..(end + 4));
                    break;
                }
            }
        }

        return blocks;
    }

    public static byte[] Repair(byte[] file, Range block)
    {
        var bytes = file.AsSpan(block);
        BinaryPrimitives.WriteUInt32LittleEndian(bytes[^4..], Checksums.Lookup3(bytes[..^4]));
        return file;
    }

    public static List<Range> ZlibStreams(byte[] file)
    {
        var streams = new List<Range>();
        for (int start = 0; start < file.Length - 8; start++)
        {
            if (file[start] == 0x78 && file[start + 1] is 0x01 or 0x5E or 0x9C or 0xDA && Adler(file, start) is { } checksum
                && file.AsSpan(start).IndexOf(checksum) is > 0 and int length)
            {
                streams.Add(start..(start + length + 4));
            }
        }

        return streams;
    }

    private static byte[]? Adler(byte[] file, int start)
    {
        using var zlib = new ZLibStream(new MemoryStream(file[start..]), CompressionMode.Decompress);
        using var plain = new MemoryStream();
        if (Record.Exception(() => zlib.CopyTo(plain)) is not null || plain.Length == 0)
        {
            return null;
        }

        int sum = 1, sumOfSums = 0;
        foreach (byte value in plain.ToArray())
        {
            sum = (sum + value) % 65_521;
            sumOfSums = (sumOfSums + sum) % 65_521;
        }

        return [(byte)(sumOfSums >> 8), (byte)sumOfSums, (byte)(sum >> 8), (byte)sum];
    }
}
