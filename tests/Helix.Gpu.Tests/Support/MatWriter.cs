using System.IO.Compression;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Text;

namespace Helix.Gpu.Tests.Support;

/// <summary>Writes the elements of MATLAB's versions 6 and 7, in either byte order.</summary>
internal sealed class MatWriter(bool isBigEndian = false, bool isCompressed = false)
{
    public byte[] Matrix(int flags, int rows, int columns, string name, params byte[][] contents) => Element(
        14, [.. Element(6, [flags, 0]), .. Element(5, [rows, columns]), .. Text(name), .. contents.SelectMany(part => part)]);

    public byte[] Doubles(int rows, params double[] values) => Matrix(6, rows, values.Length / rows, "", Element(9, values));

    public byte[] Cells(string name, params byte[][] cells) => Matrix(1, 1, cells.Length, name, cells);

    /// <summary>A struct array of one field.</summary>
    public byte[] Structs(string name, string field, params byte[][] values) =>
        Matrix(2, 1, values.Length, name, [Element(5, [32]), Text(field.PadRight(32, '\0')), .. values]);

    public byte[] Sparse(int rows, double[] values)
    {
        int[] filled = [.. Enumerable.Range(0, values.Length).Where(at => values[at] != 0)];
        int[] starts = new int[values.Length / rows + 1];
        for (int column = 1; column < starts.Length; column++)
        {
            starts[column] = starts[column - 1] + rows - values.AsSpan((column - 1) * rows, rows).Count(0.0);
        }

        byte[] rowNumbers = Element(5, Array.ConvertAll(filled, at => at % rows));
        return Matrix(
            5, rows, starts.Length - 1, "", rowNumbers, Element(5, starts), Element(9, Array.ConvertAll(filled, at => values[at])));
    }

    public byte[] Element<T>(int type, T[] values)
        where T : unmanaged
    {
        byte[] data = Bytes(values);
        byte[] element = data.Length is > 0 and <= 4
            ? [.. Bytes(data.Length << 16 | type), .. data]
            : [.. Bytes(type, data.Length), .. data];
        return [.. element, .. new byte[-element.Length & 7]];
    }

    public byte[] File(params byte[][] variables) =>
    [
        .. Encoding.ASCII.GetBytes("MATLAB 5.0 MAT-file".PadRight(124)),
        .. Bytes<short>(0x0100, 0x4D49),
        .. variables.SelectMany(variable => isCompressed ? Compress(variable) : variable),
    ];

    private byte[] Text(string text) => Element(1, Encoding.ASCII.GetBytes(text));

    private byte[] Compress(byte[] variable)
    {
        using var packed = new MemoryStream();
        using (var zlib = new ZLibStream(packed, CompressionLevel.Fastest, leaveOpen: true))
        {
            zlib.Write(variable);
        }

        return [.. Bytes(15, (int)packed.Length), .. packed.ToArray()];
    }

    private byte[] Bytes<T>(params T[] values)
        where T : unmanaged
    {
        byte[] bytes = MemoryMarshal.AsBytes(values.AsSpan()).ToArray();
        for (int at = 0; isBigEndian && at < values.Length; at++)
        {
            bytes.AsSpan(at * Unsafe.SizeOf<T>(), Unsafe.SizeOf<T>()).Reverse();
        }

        return bytes;
    }
}
