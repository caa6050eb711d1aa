using System.Runtime.InteropServices;
using Helix.Gpu.Kernels.Memory;

namespace Helix.Gpu.Kernels.Simd;

/// <summary>
/// s_y = Σ phasors of neuron y, added as fixed-point integers. The additions are exact, so the sums do not depend on
/// the order of the spikes or on how they were shared among threads, and stay accurate however many a neuron fires.
/// </summary>
/// <remarks>
/// A slot is as wide as <typeparamref name="T"/> and starts at the middle of its range, ±128 phasors.
/// The few sums that leave that range move to a wide side table.
/// </remarks>
internal abstract unsafe class NeuronSums<T> : IDisposable
    where T : unmanaged
{
    /// <summary>Ranges given to <see cref="Absorb"/> and <see cref="Drain"/> start at a multiple of this.</summary>
    public const int Granule = 16;

    // No sum can overflow 32 bits between two range checks: 128 + 256 < 512.
    private const int Block = 256;

    // Spikes this far ahead are fetched from memory during the scatter.
    private const int Ahead = 3 * Block;

    private readonly int neurons;
    private readonly NativeBuffer slots;
    private readonly NativeBuffer scratch = NativeBuffer.Zeroed(Block * (sizeof(double) + sizeof(int) + 2 * sizeof(T)));
    private readonly Dictionary<int, (Int128 Re, Int128 Im)> wide = [];

    protected NeuronSums(int neurons)
    {
        this.neurons = neurons;
        slots = NativeBuffer.Of<ComplexValue<T>>(Padded(neurons));
        Reset();
    }

    protected static bool IsSingle => sizeof(T) == sizeof(float);

    // In single precision both parts share one word, so one integer addition serves the two.
    private static int Words => IsSingle ? 1 : 2;

    protected static long Empty => IsSingle ? 0x2000_0000_2000_0000 : 1L << 58;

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
        int inside = 0;
        for (int done = 0; done < count;)
        {
            // Whole registers are read in place; the last few spikes, and blocks that touch an edge, are copied first.
            int taken = Math.Min(Block, count - done);
            taken = taken < Granule ? taken : taken & -Granule;
            int kept = taken;
            int* at = positions + done;
            if (taken < Granule || !FixedPhasors(times + done, taken, window, harmonic, phasors))
            {
                kept = KeepInside(times + done, at, taken, window, keptTimes, keptPositions);
                at = keptPositions;
                FixedPhasors(keptTimes, kept, window, harmonic, phasors);
            }

            if (!ArePositions(at, kept, neurons))
            {
                return -1;
            }

            if ((Scatter(slots.As<long>() - Words, at, phasors, kept, times + done + Ahead, positions + done + Ahead) & OutOfRange) != 0)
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
    public void Absorb(NeuronSums<T> other, int from, int to)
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
    public void AbsorbWide(NeuronSums<T> other)
    {
        foreach (var (neuron, sum) in other.wide)
        {
            AddWide(neuron, sum.Re, sum.Im);
        }

        other.wide.Clear();
    }

    /// <summary>Writes scale·s_y for neurons [from, to), rounded up to a granule, and empties them. Ranges may run in parallel.</summary>
    [MethodImpl(Hot)]
    public void Drain(int from, int to, double scale, ComplexValue<T>* sums) =>
        Convert(slots.As<ComplexValue<T>>() + from, slots.As<ComplexValue<T>>() + Padded(to), Real.From<T>(scale * Unit), sums + from);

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

    /// <summary>Fills whole registers of phasors, and says whether every time was clearly inside the window.</summary>
    protected abstract bool FixedPhasors(double* times, int count, Window window, int harmonic, long* phasors);

    protected abstract bool ArePositions(int* positions, int count, int neurons);

    /// <summary>Writes slots as scaled floating point, and empties them.</summary>
    protected abstract void Convert(void* slots, void* end, T factor, ComplexValue<T>* sums);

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

    /// <summary>Returns the union of the bits of every sum it wrote.</summary>
    [MethodImpl(Hot)]
    private static long Scatter(long* byPosition, int* positions, long* phasors, int count, double* laterTimes, int* laterPositions)
    {
        long seen = 0;
        int* end = positions + count;
        for (; positions + 8 <= end; positions += 8, phasors += 8 * Words, laterTimes += 8, laterPositions += 8)
        {
            Prefetch.Line(laterTimes);
            Prefetch.Line(laterPositions);
            seen |= AddOne(byPosition, positions[0], phasors) | AddOne(byPosition, positions[1], phasors + Words);
            seen |= AddOne(byPosition, positions[2], phasors + 2 * Words) | AddOne(byPosition, positions[3], phasors + 3 * Words);
            seen |= AddOne(byPosition, positions[4], phasors + 4 * Words) | AddOne(byPosition, positions[5], phasors + 5 * Words);
            seen |= AddOne(byPosition, positions[6], phasors + 6 * Words) | AddOne(byPosition, positions[7], phasors + 7 * Words);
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
