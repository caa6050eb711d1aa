using Helix.Gpu.Kernels.Memory;
using Helix.Gpu.Kernels.Numerics;
using Helix.Gpu.Kernels.Simd.Lanes;
using static Helix.Gpu.Kernels.Jit.Compile;

namespace Helix.Gpu.Kernels.Simd.Fft;

/// <summary>A pass of a <see cref="LaneFft{TC, T}"/>: butterflies whose legs are <see cref="Stride"/> apart.</summary>
internal unsafe struct FftPass<T>
    where T : unmanaged
{
    public int Radix;
    public int Stride;
    public ComplexValue<T>* Twiddles;
    public ComplexValue<T>* Roots;
}

/// <summary>
/// An in-place mixed-radix DFT with exp(+2πi/n), one independent transform in each lane. Spectra stay in
/// digit-reversed order: a convolution never needs them sorted, and other callers read through <see cref="Slots"/>.
/// </summary>
internal sealed unsafe class LaneFft<TC, T> : IDisposable
    where TC : unmanaged, IComplexLanes<TC, T>
    where T : unmanaged
{
    // Blocks of this size are finished, pass after pass, while they are in the first-level cache.
    private const int CachedBytes = 16 << 10;

    private readonly FftPass<T>[] passes;
    private readonly NativeBuffer tables;

    public LaneFft(int length)
    {
        Length = length;
        int[] radices = FftCosts.Radices(length);
        passes = new FftPass<T>[radices.Length];
        tables = NativeBuffer.Of<ComplexValue<T>>(length + (long)radices.Length * FftCosts.LargestRadix);
        var roots = new RootsOfUnity(length);
        var next = tables.As<ComplexValue<T>>();
        for (int level = 0, block = length; level < radices.Length; block /= radices[level++])
        {
            int radix = radices[level], stride = block / radix;
            passes[level] = new() { Radix = radix, Stride = stride, Roots = next, Twiddles = next + radix };
            next = Tabulate(roots, length / radix, 0, radix, next);
            for (int column = 0; column < stride; column++)
            {
                next = Tabulate(roots, (long)column * (length / block), 1, radix, next);
            }
        }

        Slots = FftCosts.DigitReversal(length, radices);
    }

    public int Length { get; }

    /// <summary>Where each bin of the spectrum lies.</summary>
    public int[] Slots { get; }

    /// <summary>Natural order in, digit-reversed order out.</summary>
    public void Forward(TC* data) => Descend<Untwiddled>(data, 0, Length, null);

    /// <summary>Digit-reversed order in, natural order out; the same sign as <see cref="Forward"/>.</summary>
    public void Backward(TC* data) => Ascend(data, 0, Length);

    /// <summary>Cyclic convolution with a filter given by its digit-reversed spectrum over n. The result is swapped.</summary>
    public void Convolve<TFilter>(TC* data, void* filter)
        where TFilter : struct, ITwiddling => Descend<TFilter>(data, 0, Length, (ComplexValue<T>*)filter);

    public void Dispose() => tables.Dispose();

    private static ComplexValue<T>* Tabulate(RootsOfUnity roots, long step, int from, int to, ComplexValue<T>* target)
    {
        for (int j = from; j < to; j++)
        {
            *target++ = ComplexValue<T>.From(roots[j * step]);
        }

        return target;
    }

    [MethodImpl(Inline)]
    private bool IsCached(int level, int length) => length * (long)sizeof(TC) <= CachedBytes || level == passes.Length - 1;

    [MethodImpl(Hot)]
    private void Descend<TLast>(TC* data, int level, int length, ComplexValue<T>* filter)
        where TLast : struct, ITwiddling
    {
        bool convolving = typeof(TLast) != typeof(Untwiddled);
        if (IsCached(level, length))
        {
            for (int next = level; next < passes.Length - 1; next++)
            {
                Butterflies<TC, T, TwiddleAfter>.Run(passes[next], data, length, passes[next].Twiddles);
            }

            if (length > 1)
            {
                Butterflies<TC, T, TLast>.Run(passes[^1], data, length, filter);
            }

            if (convolving)
            {
                Ascend(data, level, length);
            }

            return;
        }

        ref readonly var pass = ref passes[level];
        nint filterWidth = typeof(TLast) == typeof(LaneFilter) ? TC.Count : 1;
        Butterflies<TC, T, TwiddleAfter>.Run(pass, data, length, pass.Twiddles);
        for (int at = 0; at < length; at += pass.Stride)
        {
            Descend<TLast>(data + at, level + 1, pass.Stride, filter + at * filterWidth);
        }

        if (convolving)
        {
            Butterflies<TC, T, TwiddleBefore>.Run(pass, data, length, pass.Twiddles);
        }
    }

    [MethodImpl(Hot)]
    private void Ascend(TC* data, int level, int length)
    {
        int deepest = level;
        if (IsCached(level, length))
        {
            Butterflies<TC, T, Untwiddled>.Run(passes[^1], data, length, null);
            deepest = passes.Length - 2;
        }
        else
        {
            for (int at = 0; at < length; at += passes[level].Stride)
            {
                Ascend(data + at, level + 1, passes[level].Stride);
            }
        }

        for (int next = deepest; next >= level; next--)
        {
            Butterflies<TC, T, TwiddleBefore>.Run(passes[next], data, length, passes[next].Twiddles);
        }
    }
}
