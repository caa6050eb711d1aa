using System.Runtime.Intrinsics.X86;
using Helix.Gpu.Kernels.Numerics;
using Helix.Gpu.Kernels.Simd.Lanes;
using static Helix.Gpu.Kernels.Jit.Compile;

namespace Helix.Gpu.Kernels.Simd.Fft;

/// <summary>What a pass multiplies by as values enter or leave its butterflies.</summary>
internal interface ITwiddling;

/// <summary>Nothing: the pass on the shortest blocks.</summary>
internal readonly struct Untwiddled : ITwiddling;

/// <summary>Twiddles on the way out: decimation in frequency.</summary>
internal readonly struct TwiddleAfter : ITwiddling;

/// <summary>Twiddles on the way in: decimation in time.</summary>
internal readonly struct TwiddleBefore : ITwiddling;

/// <summary>A convolution's filter, the same in every lane.</summary>
internal readonly struct SharedFilter : ITwiddling;

/// <summary>A convolution's filter, different in each lane.</summary>
internal readonly struct LaneFilter : ITwiddling;

/// <summary>The inputs and outputs of one butterfly, with the multiplications of <typeparamref name="TMode"/> applied.</summary>
[method: MethodImpl(Inline)]
internal readonly unsafe struct Legs<TC, T, TMode>(TC* first, nint strideBytes, ComplexValue<T>* factors)
    where TC : unmanaged, IComplexLanes<TC, T>
    where T : unmanaged
    where TMode : struct, ITwiddling
{
    public TC this[int leg]
    {
        [MethodImpl(Inline)]
        get
        {
            var value = *At(leg);
            return typeof(TMode) == typeof(TwiddleBefore) && leg > 0 ? value * TC.Broadcast(factors + leg - 1) : value;
        }

        [MethodImpl(Inline)]
        set
        {
            if (typeof(TMode) == typeof(TwiddleAfter) && leg > 0)
            {
                *At(leg) = value * TC.Broadcast(factors + leg - 1);
            }
            else if (typeof(TMode) == typeof(SharedFilter))
            {
                *At(leg) = (value * TC.Broadcast(factors + leg)).Swapped;
            }
            else if (typeof(TMode) == typeof(LaneFilter))
            {
                *At(leg) = (value * ((TC*)factors)[leg]).Swapped;
            }
            else
            {
                *At(leg) = value;
            }
        }
    }

    /// <summary>
    /// With 16 registers, a long butterfly keeps values in legs that it has read. Left to choose, the JIT spills three times as many.
    /// </summary>
    [MethodImpl(Inline)]
    public void Park(int leg, TC value)
    {
        if (Avx512F.IsSupported || !X86Base.IsSupported)
        {
            return;
        }

        *At(leg) = value;
    }

    /// <summary>The <paramref name="value"/> that was given to <see cref="Park"/>.</summary>
    [MethodImpl(Inline)]
    public TC Parked(int leg, TC value) => Avx512F.IsSupported || !X86Base.IsSupported ? value : *At(leg);

    [MethodImpl(Inline)]
    private TC* At(int leg) => (TC*)((byte*)first + leg * strideBytes);
}
