using static Helix.Gpu.Kernels.Jit.Compile;

namespace Helix.Gpu.IO.Containers.Hdf5.Chunks;

/// <summary>The LZF compression that h5py offers: runs of literal bytes, and copies of earlier output.</summary>
internal static class Lzf
{
    /// <summary>Returns the length of the output. Damaged data run past a span, which throws.</summary>
    [MethodImpl(Hot)]
    public static int Decompress(ReadOnlySpan<byte> source, Span<byte> target)
    {
        int written = 0;
        for (int at = 0; at < source.Length;)
        {
            int control = source[at++], length = control >> 5;
            if (length == 0)
            {
                source.Slice(at, control + 1).CopyTo(target[written..]);
                at += control + 1;
                written += control + 1;
                continue;
            }

            length += (length == 7 ? source[at++] : 0) + 2;

            // Byte by byte, as a copy may overlap what it writes.
            for (int from = written - ((control & 31) << 8) - source[at++] - 1; length > 0; length--)
            {
                target[written++] = target[from++];
            }
        }

        return written;
    }
}
