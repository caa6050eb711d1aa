namespace Helix.Gpu.Kernels.Simd.Lanes;

/// <summary>One complex number in each lane: a register of real parts, then one of imaginary parts.</summary>
[method: MethodImpl(Inline)]
internal readonly unsafe struct ComplexLanes<TW, T>(TW re, TW im)
    where TW : unmanaged, IWidth<TW>
    where T : unmanaged
{
    public readonly TW Re = re;
    public readonly TW Im = im;

    public static int Count
    {
        [MethodImpl(Inline)]
        get => sizeof(TW) / sizeof(T);
    }

    /// <summary>i·conj(z). A DFT between two swaps is the DFT of the opposite sign.</summary>
    public ComplexLanes<TW, T> Swapped
    {
        [MethodImpl(Inline)]
        get => new(Im, Re);
    }

    [MethodImpl(Inline)]
    public static ComplexLanes<TW, T> operator +(ComplexLanes<TW, T> a, ComplexLanes<TW, T> b) =>
        new(TW.Add<T>(a.Re, b.Re), TW.Add<T>(a.Im, b.Im));

    [MethodImpl(Inline)]
    public static ComplexLanes<TW, T> operator -(ComplexLanes<TW, T> a, ComplexLanes<TW, T> b) =>
        new(TW.Subtract<T>(a.Re, b.Re), TW.Subtract<T>(a.Im, b.Im));

    [MethodImpl(Inline)]
    public static ComplexLanes<TW, T> operator *(ComplexLanes<TW, T> a, ComplexLanes<TW, T> b) => new(
        TW.MultiplySubtract<T>(a.Im, b.Im, TW.Multiply<T>(a.Re, b.Re)),
        TW.MultiplyAdd<T>(a.Im, b.Re, TW.Multiply<T>(a.Re, b.Im)));

    [MethodImpl(Inline)]
    public static ComplexLanes<TW, T> operator *(ComplexLanes<TW, T> a, TW real) =>
        new(TW.Multiply<T>(a.Re, real), TW.Multiply<T>(a.Im, real));

    [MethodImpl(Inline)]
    public static ComplexLanes<TW, T> Broadcast(ComplexValue<T>* value) => new(TW.Broadcast(value->Re), TW.Broadcast(value->Im));

    /// <summary>Consecutive values, one to a lane.</summary>
    [MethodImpl(Inline)]
    public static ComplexLanes<TW, T> Load(ComplexValue<T>* values)
    {
        TW.Unzip<T>(((TW*)values)[0], ((TW*)values)[1], out var re, out var im);
        return new(re, im);
    }

    /// <summary>Writes one lane of a table that is being built.</summary>
    [MethodImpl(Inline)]
    public static void SetLane(ComplexLanes<TW, T>* target, int lane, Complex value)
    {
        ((T*)target)[lane] = Real.From<T>(value.Real);
        ((T*)target)[Count + lane] = Real.From<T>(value.Imaginary);
    }

    [MethodImpl(Inline)]
    public static Complex GetLane(ComplexLanes<TW, T>* source, int lane) =>
        new(Real.ToDouble(((T*)source)[lane]), Real.ToDouble(((T*)source)[Count + lane]));

    [MethodImpl(Inline)]
    public void Store(ComplexValue<T>* values) => TW.Zip<T>(Re, Im, out ((TW*)values)[0], out ((TW*)values)[1]);

    /// <summary>this + i·b</summary>
    [MethodImpl(Inline)]
    public ComplexLanes<TW, T> PlusI(ComplexLanes<TW, T> b) => new(TW.Subtract<T>(Re, b.Im), TW.Add<T>(Im, b.Re));

    /// <summary>this − i·b</summary>
    [MethodImpl(Inline)]
    public ComplexLanes<TW, T> MinusI(ComplexLanes<TW, T> b) => new(TW.Add<T>(Re, b.Im), TW.Subtract<T>(Im, b.Re));

    /// <summary>this + real·b</summary>
    [MethodImpl(Inline)]
    public ComplexLanes<TW, T> Plus(TW real, ComplexLanes<TW, T> b) =>
        new(TW.MultiplyAdd<T>(real, b.Re, Re), TW.MultiplyAdd<T>(real, b.Im, Im));

    /// <summary>this − real·b</summary>
    [MethodImpl(Inline)]
    public ComplexLanes<TW, T> Minus(TW real, ComplexLanes<TW, T> b) =>
        new(TW.MultiplySubtract<T>(real, b.Re, Re), TW.MultiplySubtract<T>(real, b.Im, Im));
}
