using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Helix.Gpu.Kernels.Memory;
using Helix.Gpu.Kernels.Numerics;
using Helix.Gpu.Kernels.Simd.Lanes;
using Helix.Gpu.Kernels.Spikes;
using static Helix.Gpu.Kernels.Jit.Compile;

namespace Helix.Gpu.Kernels.Simd;

/// <summary>
/// Neuron sums that spikes enter and leave. Phasors are rounded to a grid on which doubles add exactly, so a spike that has
/// left leaves no trace, and the sums depend only on the spikes that they hold.
/// </summary>
/// <remarks>Single precision has one plane of sums, on a grid of 2⁻²². Double has one on 2⁻²⁴, and one for the rest, on 2⁻⁵².</remarks>
internal abstract unsafe class RunningSums<T>(int neurons) : IDisposable
    where T : unmanaged
{
    protected const int Block = 256;

    // A block's times, and its phasors for two planes.
    private const int ScratchBytes = 5 * Block * sizeof(double);

    private readonly NativeBuffer planes = new(PlaneBytes(neurons));
    private readonly NativeBuffer scratch = NativeBuffer.Zeroed(ScratchBytes);

    protected static bool IsSingle => sizeof(T) == sizeof(float);

    private double* Coarse => planes.As<double>();

    private double* Fine => Coarse + PlaneLength(neurons);

    public static long Bytes(int neurons) => PlaneBytes(neurons) + ScratchBytes;

    public void Clear() => NativeMemory.Clear(planes.As<byte>(), (nuint)planes.Bytes);

    /// <summary>Adds spikes with finite times, or with a sign of −1 takes them away. False if one has no position in 1..N.</summary>
    [MethodImpl(Hot)]
    public bool Add(double* times, int* positions, int count, PhaseClock clock, int sign)
    {
        double* padded = scratch.As<double>();
        T* coarse = (T*)(padded + Block);
        T* fine = coarse + 2 * Block;
        for (int done = 0; done < count; done += Block)
        {
            int length = Math.Min(Block, count - done);
            Unsafe.CopyBlockUnaligned(padded, times + done, (uint)length * sizeof(double));
            MakePhasors(padded, length, clock, sign, coarse, fine);
            if (!Scatter(coarse, positions + done, length, Coarse) || (!IsSingle && !Scatter(fine, positions + done, length, Fine)))
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>Writes factor·s_y, for the neurons rounded up to a granule.</summary>
    [MethodImpl(Inline)]
    public void Read(double factorRe, double factorIm, ComplexValue<T>* sums) =>
        Multiply(Coarse, Fine, PlaneLength(neurons), Real.From<T>(factorRe), Real.From<T>(factorIm), (T*)sums);

    public void Dispose()
    {
        planes.Dispose();
        scratch.Dispose();
    }

    /// <summary>Works on whole registers, so it reads and writes a little past the count.</summary>
    protected abstract void MakePhasors(double* times, int count, PhaseClock clock, int sign, T* coarse, T* fine);

    protected abstract void Multiply(double* coarse, double* fine, long length, T factorRe, T factorIm, T* products);

    private static long PlaneLength(int neurons) => 2 * NeuronSums<T>.Padded(neurons);

    private static long PlaneBytes(int neurons) => (IsSingle ? 1 : 2) * PlaneLength(neurons) * sizeof(double);

    [MethodImpl(Inline)]
    private bool Scatter(T* phasors, int* positions, int count, double* plane)
    {
        uint limit = (uint)neurons;
        for (int* end = positions + count; positions < end; positions++, phasors += 2)
        {
            uint neuron = (uint)(*positions - 1);
            if (neuron >= limit)
            {
                return false;
            }

            var phasor = IsSingle ? Vector128.WidenLower(Vector128.Load((float*)phasors)) : Vector128.Load((double*)phasors);
            double* sum = plane + 2 * (nuint)neuron;
            (Vector128.Load(sum) + phasor).Store(sum);
        }

        return true;
    }
}

/// <summary>The steps of <see cref="RunningSums{T}"/> that work on whole registers.</summary>
internal sealed unsafe class RunningSums<TW, T>(int neurons) : RunningSums<T>(neurons)
    where TW : unmanaged, IWidth<TW>
    where T : unmanaged
{
    // Adding one of these and taking it away again rounds to a plane's grid.
    private const float SingleShifter = 3;
    private const double CoarseShifter = 1.5 * (1 << 28), FineShifter = 1.5;

    // Adding this leaves the fraction of a turn in a double's low 32 bits.
    private const double TurnShifter = 1.5 * (1 << 20);

    [MethodImpl(Hot)]
    protected override void MakePhasors(double* times, int count, PhaseClock clock, int sign, T* coarse, T* fine)
    {
        TW rate = TW.Broadcast(clock.Rate), rateRest = TW.Broadcast(clock.RateRest), signs = TW.Broadcast(Real.From<T>(sign));
        for (nint at = 0; at < count; at += sizeof(TW) / sizeof(T))
        {
            TW* time = (TW*)(times + at);
            if (IsSingle)
            {
                var early = TW.Add<double>(Turns(time[0], rate, rateRest), TW.Broadcast(TurnShifter));
                var late = TW.Add<double>(Turns(time[1], rate, rateRest), TW.Broadcast(TurnShifter));
                TW.Unzip<int>(early, late, out var turns, out _);
                Phasors<TW>.OfFixedTurns(turns, out var cosine, out var flip, out var sine, out var angle);
                var shifter = TW.Broadcast(SingleShifter);
                var re = TW.MultiplyAdd(cosine, flip, shifter) - shifter;
                var im = TW.MultiplyAdd(sine, angle, shifter) - shifter;
                Store(re * signs, im * signs, coarse + 2 * at);
            }
            else
            {
                Phasors<TW>.OfTurns(Turns(*time, rate, rateRest), out var cosine, out var sine);
                TW re = Round(cosine, CoarseShifter), im = Round(sine, CoarseShifter);
                Store(re * signs, im * signs, coarse + 2 * at);
                Store(Round(cosine - re, FineShifter) * signs, Round(sine - im, FineShifter) * signs, fine + 2 * at);
            }
        }
    }

    [MethodImpl(Hot)]
    protected override void Multiply(double* coarse, double* fine, long length, T factorRe, T factorIm, T* products)
    {
        if (IsSingle)
        {
            MultiplyNarrowed(coarse, length, (float)Real.ToDouble(factorRe), (float)Real.ToDouble(factorIm), (float*)products);
            return;
        }

        TW cosine = TW.Broadcast(factorRe), sine = TW.Broadcast(factorIm);
        for (long at = 0; at < length; at += 2 * sizeof(TW) / sizeof(T))
        {
            TW* coarseParts = (TW*)(coarse + at), fineParts = (TW*)(fine + at);
            TW.Unzip<T>(coarseParts[0] + fineParts[0], coarseParts[1] + fineParts[1], out var re, out var im);
            Store(TW.MultiplySubtract(im, sine, re * cosine), TW.MultiplyAdd(re, sine, im * cosine), products + at);
        }
    }

    /// <summary>At the processor's own width, as no lane's result depends on it.</summary>
    [MethodImpl(Inline)]
    private static void MultiplyNarrowed(double* parts, long length, float factorRe, float factorIm, float* products)
    {
        var cosine = new Vector<float>(factorRe);
        var signedSine = Vector.AsVectorSingle(new Vector<long>(Unsafe.BitCast<Vector2, long>(new(-factorIm, factorIm))));
        for (long at = 0; at < length; at += Vector<float>.Count)
        {
            var sums = Vector.Narrow(Vector.Load(parts + at), Vector.Load(parts + at + Vector<double>.Count));
            var pairs = Vector.AsVectorInt64(sums);
            var swapped = Vector.AsVectorSingle((pairs << 32) | (pairs >>> 32));
            Vector.MultiplyAddEstimate(sums, cosine, swapped * signedSine).Store(products + at);
        }
    }

    /// <summary><see cref="PhaseClock.TurnsAt"/> in every lane.</summary>
    [MethodImpl(Inline)]
    private static TW Turns(TW time, TW rate, TW rateRest)
    {
        var lessWholeTurns = TW.Subtract<double>(default, TW.RoundDoubles(TW.Multiply<double>(time, rate)));
        return TW.MultiplyAddDoubles(time, rateRest, TW.FusedMultiplyAdd(time, rate, lessWholeTurns));
    }

    [MethodImpl(Inline)]
    private static TW Round(TW value, double shifter) => value + TW.Broadcast(shifter) - TW.Broadcast(shifter);

    [MethodImpl(Inline)]
    private static void Store(TW re, TW im, T* target) => TW.Zip<T>(re, im, out ((TW*)target)[0], out ((TW*)target)[1]);
}
