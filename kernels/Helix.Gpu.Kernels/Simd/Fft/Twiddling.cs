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
internal readonly unsafe struct Legs<TC, T, TMode>(TC* first, nint stride, ComplexValue<T>* factors)
    where TC : unmanaged, IComplexLanes<TC, T>
    where T : unmanaged
    where TMode : struct, ITwiddling
{
    public TC this[int leg]
    {
        [MethodImpl(Inline)]
        get
        {
            var value = first[leg * stride];
            return typeof(TMode) == typeof(TwiddleBefore) && leg > 0 ? value * TC.Broadcast(factors + leg - 1) : value;
        }

        [MethodImpl(Inline)]
        set
        {
            if (typeof(TMode) == typeof(TwiddleAfter) && leg > 0)
            {
                first[leg * stride] = value * TC.Broadcast(factors + leg - 1);
            }
            else if (typeof(TMode) == typeof(SharedFilter))
            {
                first[leg * stride] = (value * TC.Broadcast(factors + leg)).Swapped;
            }
            else if (typeof(TMode) == typeof(LaneFilter))
            {
                first[leg * stride] = (value * ((TC*)factors)[leg]).Swapped;
            }
            else
            {
                first[leg * stride] = value;
            }
        }
    }
}
