using Helix.Gpu.Kernels.Numerics;
using static Helix.Gpu.Kernels.Jit.Compile;

namespace Helix.Gpu.Kernels.Simd.Lanes;

/// <summary>One complex number in each lane: a register of real parts, then one of imaginary parts.</summary>
/// <remarks>
/// Each width implements this on raw vectors. Built on <see cref="IWidth{TSelf}"/> instead, the butterflies would pass
/// the JIT's inlining limit, and their values would not stay in registers.
/// </remarks>
internal unsafe interface IComplexLanes<TSelf, T>
    where TSelf : unmanaged, IComplexLanes<TSelf, T>
    where T : unmanaged
{
    static abstract int Count { get; }

    /// <summary>i·conj(z). A DFT between two swaps is the DFT of the opposite sign.</summary>
    TSelf Swapped { get; }

    static abstract TSelf operator +(TSelf a, TSelf b);

    static abstract TSelf operator -(TSelf a, TSelf b);

    static abstract TSelf operator *(TSelf a, TSelf b);

    static abstract TSelf operator *(TSelf a, T real);

    static abstract TSelf Broadcast(ComplexValue<T>* value);

    /// <summary>Consecutive values, one to a lane.</summary>
    static abstract TSelf Load(ComplexValue<T>* values);

    /// <summary>Transposes a square tile one register wide. Strides count numbers.</summary>
    static abstract void Transpose(T* source, nint sourceStride, T* target, nint targetStride);

    /// <summary>sum += real·b. Written in place, so that the JIT gives a loop's sums fixed registers.</summary>
    static abstract void Accumulate(ref TSelf sum, T real, TSelf b);

    void Store(ComplexValue<T>* values);

    /// <summary>this + i·b</summary>
    TSelf PlusI(TSelf b);

    /// <summary>this + i·real·b</summary>
    TSelf PlusI(T real, TSelf b);

    /// <summary>this − i·b</summary>
    TSelf MinusI(TSelf b);

    /// <summary>this + real·b</summary>
    TSelf Plus(T real, TSelf b);
}

/// <summary>Single lanes, for building tables.</summary>
internal static unsafe class Lane<TC, T>
    where TC : unmanaged, IComplexLanes<TC, T>
    where T : unmanaged
{
    [MethodImpl(Inline)]
    public static void Set(TC* target, int lane, Complex value)
    {
        ((T*)target)[lane] = Real.From<T>(value.Real);
        ((T*)target)[TC.Count + lane] = Real.From<T>(value.Imaginary);
    }

    [MethodImpl(Inline)]
    public static ComplexValue<T> Get(TC* source, int lane) => new(((T*)source)[lane], ((T*)source)[TC.Count + lane]);
}
