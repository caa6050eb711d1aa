using static Helix.Gpu.Kernels.Jit.Compile;

namespace Helix.Gpu.Kernels.Simd.Lanes;

/// <summary>Shuffles of a wide register, made from those of one half as wide.</summary>
internal static unsafe class Halves
{
    public static void Zip<TWide, THalf, T>(TWide a, TWide b, out TWide low, out TWide high)
        where TWide : unmanaged
        where THalf : unmanaged, IWidth<THalf>
    {
        THalf* result = stackalloc THalf[4];
        THalf.Zip<T>(((THalf*)&a)[0], ((THalf*)&b)[0], out result[0], out result[1]);
        THalf.Zip<T>(((THalf*)&a)[1], ((THalf*)&b)[1], out result[2], out result[3]);
        low = ((TWide*)result)[0];
        high = ((TWide*)result)[1];
    }

    public static void Unzip<TWide, THalf, T>(TWide low, TWide high, out TWide even, out TWide odd)
        where TWide : unmanaged
        where THalf : unmanaged, IWidth<THalf>
    {
        THalf* result = stackalloc THalf[4];
        THalf.Unzip<T>(((THalf*)&low)[0], ((THalf*)&low)[1], out result[0], out result[2]);
        THalf.Unzip<T>(((THalf*)&high)[0], ((THalf*)&high)[1], out result[1], out result[3]);
        even = ((TWide*)result)[0];
        odd = ((TWide*)result)[1];
    }

    [MethodImpl(Inline)]
    public static void Transpose<THalf, T>(T* source, nint sourceStride, T* target, nint targetStride)
        where THalf : unmanaged, IWidth<THalf>
        where T : unmanaged
    {
        nint half = sizeof(THalf) / sizeof(T);
        for (int tile = 0; tile < 4; tile++)
        {
            nint row = (tile >> 1) * half, column = (tile & 1) * half;
            THalf.Transpose(source + row * sourceStride + column, sourceStride, target + column * targetStride + row, targetStride);
        }
    }
}
