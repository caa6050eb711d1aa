using Helix.Gpu.Kernels.Memory;
using Helix.Gpu.Kernels.Numerics;
using Helix.Gpu.Kernels.Simd.Lanes;
using Helix.Gpu.Kernels.Spikes;
using static Helix.Gpu.Kernels.Jit.Compile;

namespace Helix.Gpu.Kernels.Simd;

/// <summary>The steps of <see cref="NeuronSums{T}"/> that work on whole registers.</summary>
internal sealed unsafe class VectorSums<TW, T>(int neurons) : NeuronSums<T>(neurons)
    where TW : unmanaged, IWidth<TW>
    where T : unmanaged
{
    // The scatter runs this many spikes behind the phasors, so that integer and vector units are busy together.
    private const int Lag = 32;
    private const int MostFewTurns = 1 << 17;

    [MethodImpl(Hot)]
    public override void AddStreaks(double* times, int* positions, Streak* streak, Streak* end, Window[] windows, int stride, int harmonic)
    {
        T* turns = stackalloc T[Block + Streak.Overrun];
        int* slots = stackalloc int[Block + Streak.Overrun];
        long* byPosition = ByPosition;
        int pending = 0;
        for (; streak < end; streak++)
        {
            int row = streak->Segment * stride;
            Prefetch.Line(byPosition + (nint)(row + positions[streak->Start]) * Words);
            for (int at = streak->Start, last = at + streak->Count, count; at < last; at += count)
            {
                count = Math.Min(last - at, Block - pending);
                _ = TurnsOf(times + at, count, windows[streak->Segment], harmonic, turns + pending);
                for (int done = 0; done < count; done += sizeof(TW) / sizeof(int))
                {
                    *(TW*)(slots + pending + done) = TW.Add<int>(*(TW*)(positions + at + done), TW.Broadcast(row));
                }

                if ((pending += count) == Block)
                {
                    AddBlock(turns, slots, Block, default);
                    pending = 0;
                }
            }
        }

        AddBlock(turns, slots, pending, default);
    }

    [MethodImpl(Hot)]
    protected override bool Turns(double* times, int count, Window window, int harmonic, T* turns) =>
        TurnsOf(times, count, window, harmonic, turns);

    [MethodImpl(Inline)]
    private static bool TurnsOf(double* times, int count, Window window, int harmonic, T* turns)
    {
        var start = TW.Broadcast(window.Start);
        var rate = TW.Broadcast(IsSingle ? harmonic / window.Length : harmonic);
        var latest = default(TW);
        TW* source = (TW*)times, end = (TW*)(times + count), target = (TW*)turns;
        if (IsSingle)
        {
            // Adding this leaves the fraction of a turn in a double's low 32 bits, as long as the turns are few.
            var shifter = TW.Broadcast(1.5 * (1 << 20));
            for (; harmonic <= MostFewTurns && source < end; source += 2, target++)
            {
                TW first = TW.Subtract<double>(source[0], start), second = TW.Subtract<double>(source[1], start);
                latest = TW.Max<uint>(latest, TW.Max<uint>(first, second));
                TW.Unzip<int>(TW.MultiplyAddDoubles(first, rate, shifter), TW.MultiplyAddDoubles(second, rate, shifter), out *target, out _);
            }

            for (; source < end; source += 2, target++)
            {
                TW first = TW.Subtract<double>(source[0], start), second = TW.Subtract<double>(source[1], start);
                latest = TW.Max<uint>(latest, TW.Max<uint>(first, second));
                TW.Unzip<int>(WithoutWholeTurns(first, rate, shifter), WithoutWholeTurns(second, rate, shifter), out *target, out _);
            }
        }
        else
        {
            for (; source < end; source++, target++)
            {
                TW elapsed = *source - start, phase = TW.Divide<double>(elapsed, TW.Broadcast(window.Length));
                latest = TW.Max<uint>(latest, elapsed);
                *target = TW.FusedMultiplyAdd(phase, rate, default(TW) - TW.RoundDoubles(phase * rate));
            }
        }

        // As unsigned integers, the upper halves of doubles order elapsed times, and put negatives and NaN last.
        // The lower halves pass unless all their bits are set, which only sends the block to be sifted.
        long limit = Math.Max(BitConverter.DoubleToInt64Bits(window.FirstAfter - window.Start), 0) | uint.MaxValue;
        return TW.AllBelow<uint>(latest, TW.Broadcast(limit));
    }

    [MethodImpl(Inline)]
    private static TW WithoutWholeTurns(TW elapsed, TW rate, TW shifter)
    {
        var wholeTurns = TW.RoundDoubles(TW.Multiply<double>(elapsed, rate));
        return TW.MultiplyAddDoubles(elapsed, rate, TW.Subtract<double>(shifter, wholeTurns));
    }

    [MethodImpl(Hot)]
    protected override bool ArePositions(int* positions, int count, int neurons)
    {
        nint lanes = sizeof(TW) / sizeof(int), j = 0;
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
    protected override long Scatter(long* byPosition, T* turns, int* positions, int count, long* phasors, in Upcoming upcoming) => upcoming.SlotsOf == null
        ? Scatter<CachedSlots>(byPosition, turns, positions, count, phasors, upcoming)
        : Scatter<DistantSlots>(byPosition, turns, positions, count, phasors, upcoming);

    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    private static long Scatter<TSlots>(long* byPosition, T* turns, int* positions, int count, long* phasors, in Upcoming upcoming)
        where TSlots : struct
    {
        nint lanes = sizeof(TW) / sizeof(T);

        // Fetching from address 0 would walk the page tables every time.
        double* laterTimes = upcoming.Times != null ? upcoming.Times : (double*)phasors;
        byte* results = upcoming.Results != null ? upcoming.Results : (byte*)phasors;
        nint resultStep = upcoming.ResultBytesPerSpike * lanes;
        int* slotsOf = upcoming.SlotsOf;
        long seen = 0;
        nint at = 0;
        for (; at < count; at += lanes)
        {
            StorePhasors(*(TW*)(turns + at), (TW*)(phasors + at * Words));

            // Spread among the arithmetic, these fetches cost no waiting.
            Prefetch.Line(laterTimes + at);
            Prefetch.Line(positions + at + Ahead);
            Prefetch.Line(results += resultStep);
            if (lanes > 8)
            {
                Prefetch.Line(laterTimes + at + 8);
                Prefetch.Line(results + 64);
            }

            for (nint lane = 0; typeof(TSlots) == typeof(DistantSlots) && lane < lanes; lane += 2, slotsOf += 2)
            {
                Prefetch.Line(byPosition + (nint)slotsOf[0] * Words);
                Prefetch.Line(byPosition + (nint)slotsOf[1] * Words);
            }

            if (at >= Lag)
            {
                seen = AddRegister(byPosition, positions + at - Lag, phasors + (at - Lag) * Words, seen);
            }
        }

        for (at = Math.Max(at - Lag, 0); at + 4 <= count; at += 4)
        {
            seen = AddFour(byPosition, positions, phasors, at, seen);
        }

        for (; at < count; at++)
        {
            seen |= AddOne(byPosition, (uint)positions[at], phasors, at);
        }

        return seen;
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

    /// <summary>Writes a register's phasors as fixed point, in the layout of a slot.</summary>
    [MethodImpl(Inline)]
    private static void StorePhasors(TW turns, TW* target)
    {
        // Adding 3 to a number in ±1 leaves it in the low mantissa bits, as fixed point.
        var three = TW.Broadcast(Real.From<T>(3));
        TW re, im;
        if (IsSingle)
        {
            Phasors<TW>.OfFixedTurns(turns, out var cosine, out var sign, out var sine, out var angle);
            re = TW.MultiplyAdd(cosine, sign, three);
            im = TW.MultiplyAdd(sine, angle, three);
        }
        else
        {
            Phasors<TW>.OfTurns(turns, out var cosine, out var sine);
            re = cosine + three;
            im = sine + three;
        }

        TW.Zip<T>(re, im, out var low, out var high);
        target[0] = TW.Subtract<long>(low, three);
        target[1] = TW.Subtract<long>(high, three);
    }

    [MethodImpl(Inline)]
    private static long AddRegister(long* byPosition, int* positions, long* phasors, long seen)
    {
        if (sizeof(TW) == 2 * sizeof(T))
        {
            return seen | AddOne(byPosition, (uint)positions[0], phasors, 0) | AddOne(byPosition, (uint)positions[1], phasors, 1);
        }

        seen = AddFour(byPosition, positions, phasors, 0, seen);
        if (sizeof(TW) > 4 * sizeof(T))
        {
            seen = AddFour(byPosition, positions, phasors, 4, seen);
        }

        if (sizeof(TW) > 8 * sizeof(T))
        {
            seen = AddFour(byPosition, positions, phasors, 8, seen);
            seen = AddFour(byPosition, positions, phasors, 12, seen);
        }

        return seen;
    }

    /// <summary>All four positions are read first: some processors make a load wait for the address of every earlier store.</summary>
    [MethodImpl(Inline)]
    private static long AddFour(long* byPosition, int* positions, long* phasors, nint spike, long seen)
    {
        nuint first = (uint)positions[spike];
        nuint second = (uint)positions[spike + 1];
        nuint third = (uint)positions[spike + 2];
        nuint fourth = (uint)positions[spike + 3];
        seen |= AddOne(byPosition, first, phasors, spike);
        seen |= AddOne(byPosition, second, phasors, spike + 1);
        seen |= AddOne(byPosition, third, phasors, spike + 2);
        return seen | AddOne(byPosition, fourth, phasors, spike + 3);
    }

    /// <summary>A constant <paramref name="spike"/> folds into the address, where a moved pointer would cost an instruction.</summary>
    [MethodImpl(Inline)]
    private static long AddOne(long* byPosition, nuint position, long* phasors, nint spike)
    {
        nuint word = position * (nuint)(sizeof(T) / 4);
        nint part = spike * (sizeof(T) / 4);
        long seen = byPosition[word] + phasors[part];
        byPosition[word] = seen;
        return sizeof(T) == 4 ? seen : seen | (byPosition[word + 1] += phasors[part + 1]);
    }

    // Each has its own compiled loop, so that the usual one spares no register for fetching sums.
    private struct CachedSlots;

    private struct DistantSlots;
}
