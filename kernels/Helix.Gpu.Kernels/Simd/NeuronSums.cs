using System.Runtime.InteropServices;
using Helix.Gpu.Kernels.Memory;
using Helix.Gpu.Kernels.Numerics;
using Helix.Gpu.Kernels.Spikes;
using static Helix.Gpu.Kernels.Jit.Compile;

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
    protected const int Block = 256;

    // Spikes this far ahead are fetched from memory during the scatter.
    protected const int Ahead = 3 * Block;

    private const int CachedSlotBytes = 1 << 20;

    private readonly int neurons;
    private readonly NativeBuffer slots;
    private readonly NativeBuffer scratch = NativeBuffer.Zeroed(Block * (4 * sizeof(double) + sizeof(int)));
    private readonly Dictionary<int, (Int128 Re, Int128 Im)> wide = [];

    protected NeuronSums(int neurons)
    {
        this.neurons = neurons;
        slots = NativeBuffer.Of<ComplexValue<T>>(Padded(neurons));
        Reset();
    }

    protected static bool IsSingle => sizeof(T) == sizeof(float);

    // In single precision both parts share one word, so one integer addition serves the two.
    protected static int Words
    {
        [MethodImpl(Inline)]
        get => IsSingle ? 1 : 2;
    }

    protected static long Empty
    {
        [MethodImpl(Inline)]
        get => IsSingle ? 0x2000_0000_2000_0000 : 1L << 58;
    }

    protected long* ByPosition => slots.As<long>() - Words;

    private static long OutOfRange
    {
        [MethodImpl(Inline)]
        get => IsSingle ? ~0x3FFF_FFFF_3FFF_FFFF : -1L << 59;
    }

    private static double Unit
    {
        [MethodImpl(Inline)]
        get => IsSingle ? 1.0 / (1 << 22) : 1.0 / (1L << 51);
    }

    public static long Padded(int neurons) => ((long)neurons + Granule - 1) / Granule * Granule;

    public void Reset()
    {
        new Span<long>(slots.As<long>(), (int)Padded(neurons) * Words).Fill(Empty);
        wide.Clear();
    }

    /// <summary>Adds the spikes inside the window and returns their number, or −1 if one has no position in 1..N.</summary>
    [MethodImpl(Hot)]
    public int Add(double* times, int* positions, int count, Window window, int harmonic, Upcoming upcoming)
    {
        double* keptTimes = scratch.As<double>() + 2 * Block;
        T* turns = (T*)(keptTimes + Block);
        int* keptPositions = (int*)(turns + Block);
        int inside = 0;
        for (int done = 0; done < count; done += Block)
        {
            // Blocks that touch an edge of the window are sifted first.
            int kept = Math.Min(Block, count - done);
            int* at = positions + done;
            if (!TurnsInPlace(times + done, kept, window, harmonic, turns))
            {
                kept = KeepInside(times + done, at, kept, window, keptTimes, keptPositions);
                at = keptPositions;
                Turns(keptTimes, kept, window, harmonic, turns);
            }

            if (!ArePositions(at, kept, neurons))
            {
                return -1;
            }

            upcoming.Times = times + done + Ahead;
            upcoming.SlotsOf = slots.Bytes > CachedSlotBytes && done + 2 * Block <= count ? positions + done + Block : null;
            AddBlock(turns, at, kept, upcoming);
            upcoming.Results += Block * upcoming.ResultBytesPerSpike;
            inside += kept;
        }

        return inside;
    }

    /// <summary>Adds streaks of spikes with valid positions. A streak's segment is its window, whose slots begin at segment × stride.</summary>
    public abstract void AddStreaks(double* times, int* positions, Streak* streak, Streak* end, Window[] windows, int stride, int harmonic);

    /// <summary>Adds up to 256 spikes with valid positions, given their phases as <see cref="Turns"/> makes them.</summary>
    [MethodImpl(Inline)]
    public void AddBlock(T* turns, int* positions, int count, in Upcoming upcoming)
    {
        if ((Scatter(ByPosition, turns, positions, count, scratch.As<long>(), upcoming) & OutOfRange) != 0)
        {
            for (int j = 0; j < count; j++)
            {
                KeepInRange(positions[j] - 1);
            }
        }
    }

    /// <summary>Moves another accumulator's sums for neurons [from, to) into this one. Ranges may run in parallel.</summary>
    [MethodImpl(Hot)]
    public void Absorb(NeuronSums<T> other, int from, int to)
    {
        long* mine = slots.As<long>(), theirs = other.slots.As<long>();
        Vector<long> empty = new(Empty), outOfRange = new(OutOfRange);
        for (nint word = (nint)from * Words, end = (nint)Padded(to) * Words; word < end; word += Vector<long>.Count)
        {
            var sum = Vector.Load(mine + word) + Vector.Load(theirs + word) - empty;
            sum.Store(mine + word);
            empty.Store(theirs + word);
            if ((sum & outOfRange) != Vector<long>.Zero)
            {
                lock (wide)
                {
                    for (int lane = 0; lane < Vector<long>.Count; lane += Words)
                    {
                        KeepInRange((int)((word + lane) / Words));
                    }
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

    /// <summary>
    /// Works out whole registers of phases (in single precision as 32-bit fixed point), and says whether every time
    /// was clearly inside the window.
    /// </summary>
    protected abstract bool Turns(double* times, int count, Window window, int harmonic, T* turns);

    /// <summary>Adds the phasors of these turns to their neurons. Returns the union of the bits of every sum it wrote.</summary>
    protected abstract long Scatter(long* byPosition, T* turns, int* positions, int count, long* phasors, in Upcoming upcoming);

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

    /// <summary>Reads nothing past the last time: a ragged end is done as a granule that overlaps the one before.</summary>
    [MethodImpl(Inline)]
    private bool TurnsInPlace(double* times, int count, Window window, int harmonic, T* turns) => count >= Granule
        && Turns(times, count & -Granule, window, harmonic, turns)
        && (count % Granule == 0 || Turns(times + count - Granule, Granule, window, harmonic, turns + count - Granule));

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
