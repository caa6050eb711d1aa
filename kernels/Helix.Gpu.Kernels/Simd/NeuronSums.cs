using System.Runtime.InteropServices;
using Helix.Gpu.Kernels.Memory;
using Helix.Gpu.Kernels.Simd.Lanes;

namespace Helix.Gpu.Kernels.Simd;

/// <summary>
/// s_y = Σ phasors of neuron y, added as fixed-point integers. The additions are exact, so the sums do not depend on
/// the order of the spikes or on how they were shared among threads, and stay accurate however many a neuron fires.
/// </summary>
/// <remarks>
/// A slot is as wide as <typeparamref name="T"/> and starts at the middle of its range, ±128 phasors.
/// The few sums that leave that range move to a wide side table.
/// </remarks>
internal sealed unsafe class NeuronSums<TW, T> : IDisposable
    where TW : unmanaged, IWidth<TW>
    where T : unmanaged
{
    /// <summary>Ranges given to <see cref="Absorb"/> and <see cref="Drain"/> start at a multiple of this.</summary>
    public const int Granule = 16;

    // No sum can overflow 32 bits between two range checks: 128 + 256 < 512.
    private const int Block = 256;

    private readonly int neurons;
    private readonly NativeBuffer slots;
    private readonly NativeBuffer scratch = NativeBuffer.Zeroed(Block * (sizeof(double) + sizeof(int) + 2 * sizeof(T)));
    private readonly Dictionary<int, (Int128 Re, Int128 Im)> wide = [];

    public NeuronSums(int neurons)
    {
        this.neurons = neurons;
        slots = NativeBuffer.Of<ComplexValue<T>>(Padded(neurons));
        Reset();
    }

    private static bool IsSingle => typeof(T) == typeof(float);

    // In single precision both parts share one word, so one integer addition serves the two.
    private static int Words => IsSingle ? 1 : 2;

    private static long Empty => IsSingle ? 0x2000_0000_2000_0000 : 1L << 58;

    private static long OutOfRange => IsSingle ? ~0x3FFF_FFFF_3FFF_FFFF : -1L << 59;

    private static double Unit => IsSingle ? 1.0 / (1 << 22) : 1.0 / (1L << 51);

    public static long Padded(int neurons) => ((long)neurons + Granule - 1) / Granule * Granule;

    public void Reset()
    {
        new Span<long>(slots.As<long>(), (int)Padded(neurons) * Words).Fill(Empty);
        wide.Clear();
    }

    /// <summary>Adds the spikes inside the window and returns their number, or −1 if one has no position in 1..N.</summary>
    [MethodImpl(Hot)]
    public int Add(double* times, int* positions, int count, Window window, int harmonic)
    {
        double* keptTimes = scratch.As<double>();
        int* keptPositions = (int*)(keptTimes + Block);
        long* phasors = (long*)(keptPositions + Block);
        int lanes = sizeof(TW) / sizeof(int), inside = 0;
        for (int done = 0; done < count;)
        {
            // Whole registers are read in place; the last few spikes, and blocks that touch an edge, are copied first.
            int taken = Math.Min(Block, count - done);
            taken = taken < lanes ? taken : taken & -lanes;
            int kept = taken;
            int* at = positions + done;
            if (taken < lanes || !FixedPhasors(times + done, taken, window, harmonic, phasors))
            {
                kept = KeepInside(times + done, at, taken, window, keptTimes, keptPositions);
                at = keptPositions;
                FixedPhasors(keptTimes, kept, window, harmonic, phasors);
            }

            if (!ArePositions(at, kept))
            {
                return -1;
            }

            if ((Scatter(slots.As<long>() - Words, at, phasors, kept) & OutOfRange) != 0)
            {
                for (int j = 0; j < kept; j++)
                {
                    KeepInRange(at[j] - 1);
                }
            }

            inside += kept;
            done += taken;
        }

        return inside;
    }

    /// <summary>Moves another accumulator's sums for neurons [from, to) into this one. Ranges may run in parallel.</summary>
    [MethodImpl(Hot)]
    public void Absorb(NeuronSums<TW, T> other, int from, int to)
    {
        long* mine = slots.As<long>(), theirs = other.slots.As<long>();
        for (int word = from * Words; word < to * Words; word++)
        {
            mine[word] += theirs[word] - Empty;
            theirs[word] = Empty;
            if ((mine[word] & OutOfRange) != 0)
            {
                lock (wide)
                {
                    MoveToWide(word / Words);
                }
            }
        }
    }

    /// <summary>Completes <see cref="Absorb"/>, on one thread.</summary>
    public void AbsorbWide(NeuronSums<TW, T> other)
    {
        foreach (var (neuron, sum) in other.wide)
        {
            AddWide(neuron, sum.Re, sum.Im);
        }

        other.wide.Clear();
    }

    /// <summary>Writes scale·s_y for neurons [from, to), rounded up to a granule, and empties them. Ranges may run in parallel.</summary>
    [MethodImpl(Hot)]
    public void Drain(int from, int to, double scale, ComplexValue<T>* sums)
    {
        var factor = Real.From<T>(scale * Unit);
        var empty = TW.Broadcast(Empty);
        TW* source = (TW*)(slots.As<ComplexValue<T>>() + from), target = (TW*)(sums + from);
        TW* end = (TW*)(slots.As<ComplexValue<T>>() + Padded(to));
        for (; source < end; source++, target++)
        {
            var integers = IsSingle ? TW.Subtract<int>(*source, empty) : TW.Subtract<long>(*source, empty);
            *target = TW.Multiply<T>(TW.FromIntegers<T>(integers), TW.Broadcast(factor));
            *source = empty;
        }
    }

    /// <summary>Call before <see cref="Drain"/>, on one thread.</summary>
    public void BeginDrain()
    {
        if (wide.Count > 0)
        {
            foreach (int neuron in wide.Keys)
            {
                MoveToWide(neuron);
            }
        }
    }

    /// <summary>Call after every range has drained, on one thread.</summary>
    public void EndDrain(double scale, ComplexValue<T>* sums)
    {
        if (wide.Count > 0)
        {
            double factor = Real.ToDouble(Real.From<T>(scale * Unit));
            foreach (var (neuron, sum) in wide)
            {
                sums[neuron] = ComplexValue<T>.From(new(Round(sum.Re) * factor, Round(sum.Im) * factor));
            }

            wide.Clear();
        }
    }

    public void Dispose()
    {
        slots.Dispose();
        scratch.Dispose();
    }

    // Rounds as Drain does, so that it does not show whether a sum went through the side table.
    private static double Round(Int128 sum) => Real.ToDouble(Real.From<T>(sum == (long)sum ? (long)sum : (double)sum));

    [MethodImpl(Hot)]
    private static int KeepInside(double* times, int* positions, int count, Window window, double* keptTimes, int* keptPositions)
    {
        int kept = 0;
        for (int j = 0; j < count; j++)
        {
            keptTimes[kept] = times[j];
            keptPositions[kept] = positions[j];
            kept += window.Contains(times[j]) ? 1 : 0;
        }

        return kept;
    }

    /// <summary>Fills whole registers of phasors, and says whether every time was clearly inside the window.</summary>
    [MethodImpl(Hot)]
    private static bool FixedPhasors(double* times, int count, Window window, int harmonic, long* phasors)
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
                re = TW.MultiplyAdd<float>(cosine, sign, three);
                im = TW.MultiplyAdd<float>(sine, angle, three);
            }
            else
            {
                var phase = TW.Divide<double>(elapsed, TW.Broadcast(window.Length));
                var whole = TW.Subtract<double>(default, TW.RoundDoubles(TW.Multiply<double>(phase, rate)));
                var phasor = Phasors<TW>.OfTurns(TW.FusedMultiplyAdd(phase, rate, whole));
                re = TW.Add<double>(phasor.Re, three);
                im = TW.Add<double>(phasor.Im, three);
            }

            TW.Zip<T>(re, im, out var low, out var high);
            target[0] = TW.Subtract<long>(low, three);
            target[1] = TW.Subtract<long>(high, three);
        }

        // As unsigned integers, the upper halves of doubles order elapsed times, and put negatives and NaN last.
        long limit = BitConverter.DoubleToInt64Bits(Math.Max(window.FirstAfter - window.Start, 0)) & (-1L << 32);
        return TW.AllBelow<ulong>(latest, TW.Broadcast(limit));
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

        return TW.MultiplyAdd<double>(elapsed, rate, shifter);
    }

    /// <summary>Returns the union of the bits of every sum it wrote.</summary>
    [MethodImpl(Hot)]
    private static long Scatter(long* byPosition, int* positions, long* phasors, int count)
    {
        long seen = 0;
        int* end = positions + count;
        for (; positions + 4 <= end; positions += 4, phasors += 4 * Words)
        {
            seen |= AddOne(byPosition, positions[0], phasors) | AddOne(byPosition, positions[1], phasors + Words);
            seen |= AddOne(byPosition, positions[2], phasors + 2 * Words) | AddOne(byPosition, positions[3], phasors + 3 * Words);
        }

        for (; positions < end; positions++, phasors += Words)
        {
            seen |= AddOne(byPosition, *positions, phasors);
        }

        return seen;
    }

    [MethodImpl(Inline)]
    private static long AddOne(long* byPosition, int position, long* phasor)
    {
        nuint word = (nuint)(uint)position * (nuint)Words;
        long seen = byPosition[word] + phasor[0];
        byPosition[word] = seen;
        return IsSingle ? seen : seen | (byPosition[word + 1] += phasor[1]);
    }

    [MethodImpl(Inline)]
    private bool ArePositions(int* positions, int count)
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

    [MethodImpl(Inline)]
    private void KeepInRange(int neuron)
    {
        long* slot = slots.As<long>() + (nint)neuron * Words;
        if (((slot[0] | slot[Words - 1]) & OutOfRange) != 0)
        {
            MoveToWide(neuron);
        }
    }

    private void MoveToWide(int neuron)
    {
        long* slot = slots.As<long>() + (nint)neuron * Words;
        long first = slot[0] - Empty, last = slot[Words - 1] - Empty;
        slot[0] = slot[Words - 1] = Empty;
        AddWide(neuron, IsSingle ? (int)first : first, IsSingle ? (first - (int)first) >> 32 : last);
    }

    private void AddWide(int neuron, Int128 re, Int128 im)
    {
        ref var sum = ref CollectionsMarshal.GetValueRefOrAddDefault(wide, neuron, out _);
        sum = (sum.Re + re, sum.Im + im);
    }
}
