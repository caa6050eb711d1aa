using System.Runtime.Intrinsics.X86;
using static Helix.Gpu.Kernels.Jit.Compile;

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

    /// <summary>The first and last line of a value.</summary>
    [MethodImpl(Inline)]
    public static void Ends(void* value, int bytes)
    {
        Line(value);
        Line((byte*)value + bytes - 1);
    }
}

/// <summary>Values a fixed number of bytes apart, which are needed soon.</summary>
internal readonly unsafe struct Strided(void* first, nint step, nint count)
{
    public byte* First => (byte*)first;

    public nint Step => step;

    public nint Count => count;
}

/// <summary>Memory that a scatter fetches as it goes, because it is needed soon.</summary>
internal unsafe struct Upcoming
{
    public double* Times;

    /// <summary>A block of positions whose sums are worth fetching; null where all sums stay in cache.</summary>
    public int* SlotsOf;

    /// <summary>The trial's row. An FFT stores it in an order that the processor would not foresee.</summary>
    public byte* Results;
    public nint ResultBytesPerSpike;
}
