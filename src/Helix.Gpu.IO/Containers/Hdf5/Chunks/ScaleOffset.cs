using System.Buffers.Binary;
using static Helix.Gpu.IO.Containers.Hdf5.Structure.Damage;
using static Helix.Gpu.Kernels.Jit.Compile;

namespace Helix.Gpu.IO.Containers.Hdf5.Chunks;

/// <summary>
/// HDF5's scale-offset filter: each number less the chunk's least, in as few bits as they all need. All ones mean the fill value.
/// </summary>
internal static class ScaleOffset
{
    private const int HeaderBytes = 21, DecimalScaling = 0, IntegerScaling = 2;

    /// <summary>Returns the length of the output.</summary>
    public static int Decompress(uint[] parameters, ReadOnlySpan<byte> source, Span<byte> target)
    {
        Require(parameters.Length >= 8 && parameters[0] is DecimalScaling or IntegerScaling, "its scale-offset filter is of no known kind");
        int size = (int)parameters[4];
        bool isFloat = parameters[3] == 1, isBigEndian = parameters[6] == 1;
        Require(size is 4 or 8 || (size is 1 or 2 && !isFloat), "its scale-offset filter has an impossible size");
        target = target[..checked((int)parameters[2] * size)];
        if (!isFloat && parameters[1] == 8 * size)
        {
            source[..target.Length].CopyTo(target);
            return target.Length;
        }

        int bits = BinaryPrimitives.ReadInt32LittleEndian(source);
        Require(bits >= 0 && bits <= 8 * size, "its numbers have more bits than their bytes hold");
        if (bits == 8 * size)
        {
            source.Slice(HeaderBytes, target.Length).CopyTo(target);
        }
        else
        {
            Unpack(parameters, bits, source, target);
        }

        for (int at = 0; isBigEndian && at < target.Length; at += size)
        {
            target.Slice(at, size).Reverse();
        }

        return target.Length;
    }

    [MethodImpl(Hot)]
    private static void Unpack(uint[] parameters, int bits, ReadOnlySpan<byte> source, Span<byte> target)
    {
        int size = (int)parameters[4];
        bool isFloat = parameters[3] == 1, hasFill = parameters[7] == 1;
        ulong fill = !hasFill ? 0 : parameters[8] | (size == 8 ? (ulong)parameters[9] << 32 : 0);
        ulong least = BinaryPrimitives.ReadUInt64LittleEndian(source[5..]);
        double scale = Math.Pow(10, (int)parameters[1]);
        int next = HeaderBytes, unread = 0;
        for (int at = 0; at < target.Length; at += size)
        {
            ulong packed = 0;
            for (int wanted = bits; wanted > 0;)
            {
                unread = unread == 0 ? 8 : unread;
                int taken = Math.Min(wanted, unread);
                unread -= taken;
                wanted -= taken;
                packed = packed << taken | (uint)(source[next] >> unread & (1 << taken) - 1);
                next += unread == 0 ? 1 : 0;
            }

            ulong value = hasFill && packed == (1UL << bits) - 1 ? fill
                : !isFloat ? packed + least
                : size == 8 ? BitConverter.DoubleToUInt64Bits((long)packed / scale + BitConverter.UInt64BitsToDouble(least))
                : BitConverter.SingleToUInt32Bits((int)packed / (float)scale + BitConverter.UInt32BitsToSingle((uint)least));
            for (int place = 0; place < size; place++)
            {
                target[at + place] = (byte)(value >> 8 * place);
            }
        }
    }
}
