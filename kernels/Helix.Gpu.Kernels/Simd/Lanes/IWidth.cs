namespace Helix.Gpu.Kernels.Simd.Lanes;

/// <summary>
/// A SIMD register of floats or of doubles. Each kernel is written once over this, for 128, 256 and 512 bits.
/// Generic methods read the same bits as lanes of another type.
/// </summary>
internal unsafe interface IWidth<TSelf>
    where TSelf : unmanaged, IWidth<TSelf>
{
    static abstract TSelf operator +(TSelf a, TSelf b);

    static abstract TSelf operator -(TSelf a, TSelf b);

    static abstract TSelf operator *(TSelf a, TSelf b);

    static abstract TSelf Broadcast<T>(T value);

    static abstract TSelf Add<T>(TSelf a, TSelf b);

    static abstract TSelf Subtract<T>(TSelf a, TSelf b);

    static abstract TSelf Multiply<T>(TSelf a, TSelf b);

    static abstract TSelf Divide<T>(TSelf a, TSelf b);

    /// <summary>a·b + c, fused where the processor can.</summary>
    static abstract TSelf MultiplyAdd(TSelf a, TSelf b, TSelf c);

    /// <summary>c − a·b, fused where the processor can.</summary>
    static abstract TSelf MultiplySubtract(TSelf a, TSelf b, TSelf c);

    /// <summary>a·b + c for double with one rounding, on every processor.</summary>
    static abstract TSelf FusedMultiplyAdd(TSelf a, TSelf b, TSelf c);

    static abstract TSelf MultiplyAddDoubles(TSelf a, TSelf b, TSelf c);

    static abstract TSelf RoundDoubles(TSelf a);

    static abstract TSelf FloorDoubles(TSelf a);

    static abstract TSelf TruncateDoubles(TSelf a);

    /// <summary>The larger of each pair; which one a NaN yields depends on the processor.</summary>
    static abstract TSelf Max<T>(TSelf a, TSelf b);

    static abstract bool AllBelow<T>(TSelf a, TSelf limit);

    /// <summary>All ones in each float lane where a ≥ b, which as an integer is −1.</summary>
    static abstract TSelf AtLeast(TSelf a, TSelf b);

    /// <summary>The number of float lanes where a ≥ b.</summary>
    static abstract int CountAtLeast(TSelf a, TSelf b);

    /// <summary>a ^ (a >>> shift) in 32-bit lanes.</summary>
    static abstract TSelf XorShifted(TSelf a, int shift);

    static abstract TSelf And(TSelf a, TSelf b);

    static abstract TSelf Xor(TSelf a, TSelf b);

    /// <summary>Converts signed integers as wide as the lanes.</summary>
    static abstract TSelf FromIntegers(TSelf a);

    /// <summary>Interleaves: a0 b0 a1 b1 … fills <paramref name="low"/>, then <paramref name="high"/>.</summary>
    static abstract void Zip<T>(TSelf a, TSelf b, out TSelf low, out TSelf high);

    /// <summary>The inverse of <see cref="Zip"/>.</summary>
    static abstract void Unzip<T>(TSelf low, TSelf high, out TSelf even, out TSelf odd);

    /// <summary>Transposes a square tile one register wide. Strides count elements.</summary>
    static abstract void Transpose<T>(T* source, nint sourceStride, T* target, nint targetStride)
        where T : unmanaged;
}
