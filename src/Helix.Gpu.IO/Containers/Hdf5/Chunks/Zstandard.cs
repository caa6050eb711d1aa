using ZstdSharp;

namespace Helix.Gpu.IO.Containers.Hdf5.Chunks;

/// <summary>Kept apart, so that the library is loaded only for files that need it.</summary>
internal static class Zstandard
{
    [ThreadStatic]
    private static Decompressor? decompressor;

    /// <summary>Returns the length of the output.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public static int Decompress(ReadOnlySpan<byte> source, Span<byte> target) => (decompressor ??= new()).Unwrap(source, target);
}
