using System.Runtime.Intrinsics.X86;

namespace Helix.Gpu.Kernels.Memory;

/// <summary>Hints to fetch memory early. They never fault, so an address may lie past the end of its array.</summary>
internal static unsafe class Prefetch
{
    [MethodImpl(Inline)]
    public static void Line(void* address)
    {
        if (Sse.IsSupported)
        {
            Sse.Prefetch1(address);
        }
    }
}
