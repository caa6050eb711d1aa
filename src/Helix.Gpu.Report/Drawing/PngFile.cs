using System.Buffers.Binary;
using System.IO.Compression;
using System.IO.Hashing;
using System.Runtime.CompilerServices;

namespace Helix.Gpu.Report.Drawing;

/// <summary>Writes opaque pixels as a PNG file. Skia could, but its zlib is several times slower than .NET's.</summary>
internal static class PngFile
{
    private const byte BitDepth = 8, TrueColour = 2;
    private const int CompressionLevel = 3;

    private static ReadOnlySpan<byte> Signature => [0x89, 0x50, 0x4E, 0x47, 0x0D, 0x0A, 0x1A, 0x0A];

    /// <summary>From rows of red, green, blue and an unused byte.</summary>
    public static byte[] Of(ReadOnlySpan<byte> pixels, int width, int height)
    {
        using var file = new MemoryStream();
        file.Write(Signature);
        WriteChunk(file, "IHDR"u8, [.. BigEndian((uint)width), .. BigEndian((uint)height), BitDepth, TrueColour, 0, 0, 0]);
        WriteChunk(file, "IDAT"u8, Compressed(pixels, width, height));
        WriteChunk(file, "IEND"u8, []);
        return file.ToArray();
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static byte[] Compressed(ReadOnlySpan<byte> pixels, int width, int height)
    {
        using var data = new MemoryStream();
        using (var zlib = new ZLibStream(data, new ZLibCompressionOptions { CompressionLevel = CompressionLevel }))
        {
            // The first byte says that the line is not filtered. Each pixel overwrites the unused byte of the one before.
            Span<byte> line = new byte[1 + 3 * width + 1];
            for (int row = 0; row < height; row++)
            {
                var own = pixels.Slice(4 * width * row, 4 * width);
                for (int column = 0; column < width; column++)
                {
                    own.Slice(4 * column, 4).CopyTo(line[(1 + 3 * column)..]);
                }

                zlib.Write(line[..^1]);
            }
        }

        return data.ToArray();
    }

    private static void WriteChunk(Stream file, ReadOnlySpan<byte> type, ReadOnlySpan<byte> data)
    {
        byte[] body = [.. type, .. data];
        file.Write(BigEndian((uint)data.Length));
        file.Write(body);
        file.Write(BigEndian(Crc32.HashToUInt32(body)));
    }

    private static byte[] BigEndian(uint value)
    {
        byte[] bytes = new byte[sizeof(uint)];
        BinaryPrimitives.WriteUInt32BigEndian(bytes, value);
        return bytes;
    }
}
