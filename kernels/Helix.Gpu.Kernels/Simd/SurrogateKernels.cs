using Helix.Gpu.Kernels.Numerics;
using Helix.Gpu.Kernels.Simd.Lanes;
using static Helix.Gpu.Kernels.Jit.Compile;

namespace Helix.Gpu.Kernels.Simd;

/// <summary>Drawing and counting surrogates, in single precision. Buffers have room for whole registers.</summary>
internal abstract unsafe class SurrogateKernels
{
    /// <summary>target[i] = SurrogateRandom.Bits(key, first + i)</summary>
    public abstract void Bits(long key, int first, int count, int* target);

    /// <summary>target[y] = scale·sums[y]·exp(2πi·turns[y]/2³²)</summary>
    public abstract void Turn(ComplexValue<float>* sums, int* turns, int count, float scale, ComplexValue<float>* target);

    /// <summary>Adds 1 to each count whose |value|² reaches its threshold, and returns the largest |value|².</summary>
    public abstract float Tally(ComplexValue<float>* values, float* thresholds, int* counts, int count);
}

internal sealed unsafe class SurrogateKernels<TW> : SurrogateKernels
    where TW : unmanaged, IWidth<TW>
{
    private static int Lanes => sizeof(TW) / sizeof(float);

    /// <summary><see cref="SurrogateRandom.Bits"/>, from the index plus the key's lower half, and its upper half.</summary>
    [MethodImpl(Inline)]
    public static TW Hash(TW index, TW high)
    {
        var bits = TW.Multiply<int>(TW.XorShifted(index, SurrogateRandom.Shift1), TW.Broadcast(SurrogateRandom.Multiplier1));
        bits = TW.Multiply<int>(TW.Add<int>(TW.XorShifted(bits, SurrogateRandom.Shift2), high), TW.Broadcast(SurrogateRandom.Multiplier2));
        bits = TW.Multiply<int>(TW.XorShifted(bits, SurrogateRandom.Shift3), TW.Broadcast(SurrogateRandom.Multiplier3));
        return TW.XorShifted(bits, SurrogateRandom.Shift4);
    }

    [MethodImpl(Hot)]
    public override void Bits(long key, int first, int count, int* target)
    {
        for (int lane = 0; lane < Lanes; lane++)
        {
            target[lane] = first + lane + (int)key;
        }

        TW index = *(TW*)target, high = TW.Broadcast((int)(key >> 32));
        for (int at = 0; at < count; at += Lanes, index = TW.Add<int>(index, TW.Broadcast(Lanes)))
        {
            *(TW*)(target + at) = Hash(index, high);
        }
    }

    [MethodImpl(Hot)]
    public override void Turn(ComplexValue<float>* sums, int* turns, int count, float scale, ComplexValue<float>* target)
    {
        for (nint at = 0; at < count; at += Lanes)
        {
            Phasors<TW>.OfFixedTurns(*(TW*)(turns + at), out var cosine, out var sign, out var sine, out var angle);
            (cosine, sine) = (cosine * (sign * TW.Broadcast(scale)), sine * (angle * TW.Broadcast(scale)));
            TW.Unzip<float>(((TW*)(sums + at))[0], ((TW*)(sums + at))[1], out var re, out var im);
            var turnedRe = TW.MultiplySubtract(im, sine, re * cosine);
            var turnedIm = TW.MultiplyAdd(im, cosine, re * sine);
            TW.Zip<float>(turnedRe, turnedIm, out ((TW*)(target + at))[0], out ((TW*)(target + at))[1]);
        }
    }

    [MethodImpl(Hot)]
    public override float Tally(ComplexValue<float>* values, float* thresholds, int* counts, int count)
    {
        // Squares are not negative, so as integers they keep their order.
        var largest = default(TW);
        nint at = 0;
        for (; at + Lanes <= count; at += Lanes)
        {
            TW low = ((TW*)(values + at))[0], high = ((TW*)(values + at))[1];
            TW.Unzip<float>(low * low, high * high, out var re, out var im);
            var square = re + im;
            largest = TW.Max<int>(largest, square);
            *(TW*)(counts + at) = TW.Subtract<int>(*(TW*)(counts + at), TW.AtLeast(square, *(TW*)(thresholds + at)));
        }

        var lanes = largest;
        float most = 0;
        for (int lane = 0; lane < Lanes; lane++)
        {
            most = Math.Max(most, ((float*)&lanes)[lane]);
        }

        for (; at < count; at++)
        {
            float square = values[at].Re * values[at].Re + values[at].Im * values[at].Im;
            most = Math.Max(most, square);
            counts[at] += square >= thresholds[at] ? 1 : 0;
        }

        return most;
    }
}
