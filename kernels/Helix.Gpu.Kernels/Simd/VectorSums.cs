using Helix.Gpu.Kernels.Simd.Lanes;

namespace Helix.Gpu.Kernels.Simd;

/// <summary>The steps of <see cref="NeuronSums{T}"/> that work on whole registers.</summary>
internal sealed unsafe class VectorSums<TW, T>(int neurons) : NeuronSums<T>(neurons)
    where TW : unmanaged, IWidth<TW>
    where T : unmanaged
{
    [MethodImpl(Hot)]
    protected override bool FixedPhasors(double* times, int count, Window window, int harmonic, long* phasors)
    {
        var start = TW.Broadcast(window.Start);
        var rate = TW.Broadcast(IsSingle ? harmonic / window.Length : harmonic);
        bool manyTurns = harmonic > 1 << 17;

        // Adding 3 to a number in ±1 leaves it in the low mantissa bits, as fixed point.
        var three = TW.Broadcast(Real.From<T>(3));
        var latest = default(TW);
        TW* source = (TW*)times, target = (TW*)phasors;
        for (; source < times + count; target += 2)
        {
            TW re, im;
            var elapsed = TW.Subtract<double>(*source++, start);
            latest = TW.Max<uint>(latest, elapsed);
            if (IsSingle)
            {
                var next = TW.Subtract<double>(*source++, start);
                latest = TW.Max<uint>(latest, next);
                TW.Unzip<int>(FixedTurns(elapsed, rate, manyTurns), FixedTurns(next, rate, manyTurns), out var turns, out _);
                Phasors<TW>.OfFixedTurns(turns, out var cosine, out var sign, out var sine, out var angle);
                re = TW.MultiplyAdd(cosine, sign, three);
                im = TW.MultiplyAdd(sine, angle, three);
            }
            else
            {
                var phase = TW.Divide<double>(elapsed, TW.Broadcast(window.Length));
                var whole = TW.Subtract<double>(default, TW.RoundDoubles(TW.Multiply<double>(phase, rate)));
                Phasors<TW>.OfTurns(TW.FusedMultiplyAdd(phase, rate, whole), out var cosine, out var sine);
                re = cosine + three;
                im = sine + three;
            }

            TW.Zip<T>(re, im, out var low, out var high);
            target[0] = TW.Subtract<long>(low, three);
            target[1] = TW.Subtract<long>(high, three);
        }

        // As unsigned integers, the upper halves of doubles order elapsed times, and put negatives and NaN last.
        long limit = BitConverter.DoubleToInt64Bits(Math.Max(window.FirstAfter - window.Start, 0)) & (-1L << 32);
        return TW.AllBelow<ulong>(latest, TW.Broadcast(limit));
    }

    [MethodImpl(Hot)]
    protected override bool ArePositions(int* positions, int count, int neurons)
    {
        int lanes = sizeof(TW) / sizeof(int), j = 0;
        var largest = default(TW);
        for (; j + lanes <= count; j += lanes)
        {
            largest = TW.Max<uint>(largest, TW.Subtract<int>(*(TW*)(positions + j), TW.Broadcast(1)));
        }

        bool valid = TW.AllBelow<uint>(largest, TW.Broadcast(neurons));
        for (; j < count; j++)
        {
            valid &= (uint)(positions[j] - 1) < (uint)neurons;
        }

        return valid;
    }

    [MethodImpl(Hot)]
    protected override void Convert(void* slots, void* end, T factor, ComplexValue<T>* sums)
    {
        TW empty = TW.Broadcast(Empty), scale = TW.Broadcast(factor);
        for (TW* source = (TW*)slots, target = (TW*)sums; source < end; source++, target++)
        {
            *target = TW.FromIntegers(IsSingle ? TW.Subtract<int>(*source, empty) : TW.Subtract<long>(*source, empty)) * scale;
            *source = empty;
        }
    }

    /// <summary>Leaves the fraction of a turn in the low 32 bits of each double.</summary>
    [MethodImpl(Inline)]
    private static TW FixedTurns(TW elapsed, TW rate, bool manyTurns)
    {
        var shifter = TW.Broadcast(1.5 * (1 << 20));
        if (manyTurns)
        {
            shifter = TW.Subtract<double>(shifter, TW.RoundDoubles(TW.Multiply<double>(elapsed, rate)));
        }

        return TW.MultiplyAddDoubles(elapsed, rate, shifter);
    }
}
