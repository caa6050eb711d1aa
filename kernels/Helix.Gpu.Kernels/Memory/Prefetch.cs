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

/// <summary>Memory that a scatter fetches as it goes, because it is needed soon.</summary>
internal unsafe struct Upcoming
{
    public double* Times;
    public int* Positions;

    /// <summary>The trial's row. An FFT stores it in an order that the processor would not foresee.</summary>
    public byte* Results;
    public nint ResultBytesPerSpike;
}
