using System.Runtime.InteropServices;
using System.Text;

namespace Helix.Gpu.Tests.Support;

/// <summary>Writes .npy files, with any header.</summary>
internal static class Npy
{
    public static void Write<T>(string path, string type, T[] values, string? shape = null, int version = 1, bool fortranOrder = false)
        where T : unmanaged
    {
        byte[] data = MemoryMarshal.AsBytes(values.AsSpan()).ToArray();
        data = type[0] == '>' ? [.. data.Chunk(type[2] - '0').SelectMany(Enumerable.Reverse)] : data;
        string description = type[0] == '[' ? type : $"'{type}'";
        shape ??= $"({values.Length},)";
        byte[] header = Encoding.ASCII.GetBytes($"{{'shape': {shape}, 'fortran_order': {fortranOrder}, 'descr': {description}, }}  \n");
        Directory.CreateDirectory(Path.GetDirectoryName(path)!);
        File.WriteAllBytes(path, [0x93, .. "NUMPY"u8, (byte)version, 0, .. BitConverter.GetBytes(header.Length)[..(version == 1 ? 2 : 4)], .. header, .. data]);
    }
}
