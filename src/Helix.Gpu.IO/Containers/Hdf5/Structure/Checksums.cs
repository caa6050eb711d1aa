using System.Buffers.Binary;
using static Helix.Gpu.Kernels.Jit.Compile;

namespace Helix.Gpu.IO.Containers.Hdf5.Structure;

/// <summary>The checksums of HDF5's structures and chunks.</summary>
internal static class Checksums
{
    /// <summary>Bob Jenkins's lookup3 hash with a seed of zero, which ends the newer structures.</summary>
    public static uint Lookup3(ReadOnlySpan<byte> bytes)
    {
        uint a = 0xdeadbeef + (uint)bytes.Length, b = a, c = a;
        for (; bytes.Length > 12; bytes = bytes[12..])
        {
            a += Word(bytes, 0);
            b += Word(bytes, 4);
            c += Word(bytes, 8);
            Mix(ref a, ref c, b, 4);
            Mix(ref b, ref a, c, 6);
            Mix(ref c, ref b, a, 8);
            Mix(ref a, ref c, b, 16);
            Mix(ref b, ref a, c, 19);
            Mix(ref c, ref b, a, 4);
        }

        byte[] last = new byte[12];
        bytes.CopyTo(last);
        a += Word(last, 0);
        b += Word(last, 4);
        c += Word(last, 8);
        c = Finish(c, b, 14);
        a = Finish(a, c, 11);
        b = Finish(b, a, 25);
        c = Finish(c, b, 16);
        a = Finish(a, c, 4);
        b = Finish(b, a, 14);
        return Finish(c, b, 24);
    }

    /// <summary>Over big-endian words of 16 bits, the last padded with zero.</summary>
    [MethodImpl(Hot)]
    public static uint Fletcher32(ReadOnlySpan<byte> bytes)
    {
        const int BytesBeforeOverflow = 1 << 20;
        ulong sum = 0, sumOfSums = 0;
        while (!bytes.IsEmpty)
        {
            var part = bytes[..Math.Min(bytes.Length, BytesBeforeOverflow)];
            for (int at = 0; at < part.Length; at += 2)
            {
                sum += (uint)(part[at] << 8 | (at + 1 < part.Length ? part[at + 1] : 0));
                sumOfSums += sum;
            }

            sum = Fold(sum);
            sumOfSums = Fold(sumOfSums);
            bytes = bytes[part.Length..];
        }

        return (uint)(sumOfSums << 16 | sum);
    }

    private static ulong Fold(ulong sum) => sum == 0 ? 0 : (sum - 1) % 65535 + 1;

    private static uint Word(ReadOnlySpan<byte> bytes, int at) => BinaryPrimitives.ReadUInt32LittleEndian(bytes[at..]);

    private static uint Finish(uint target, uint source, int turn) => (target ^ source) - BitOperations.RotateLeft(source, turn);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Mix(ref uint target, ref uint source, uint third, int turn)
    {
        target = (target - source) ^ BitOperations.RotateLeft(source, turn);
        source += third;
    }
}
