using System.Runtime.Intrinsics;
using Helix.Gpu.Kernels.Simd.Lanes;
using Helix.Gpu.Kernels.Spikes;
using static Helix.Gpu.Kernels.Jit.Compile;

namespace Helix.Gpu.Kernels.Simd;

/// <summary>How one trial's spikes are packed for a device.</summary>
/// <param name="Window">The trial's.</param>
/// <param name="Neurons">N.</param>
/// <param name="Harmonic">Multiplies each phase.</param>
/// <param name="Words">For each spike: its slot, then one or two words of phase.</param>
/// <param name="SlotOffset">Added to a position, after any reversal, to give its slot.</param>
/// <param name="Reversed">Whether the bits of a position are reversed, as the FFT of a power of two needs.</param>
/// <param name="ProbeShift">From 0 to N − 1; null for no probe.</param>
internal readonly record struct PackLayout(
    Window Window, int Neurons, int Harmonic, int Words, int SlotOffset, bool Reversed, int? ProbeShift);

/// <summary>The host's passes beside a device. Both weigh with the chirp c(j) = exp(iπ·j(j + N)/N), whose DFT is a chirp.</summary>
internal abstract unsafe class PackKernels
{
    /// <summary>
    /// Packs the spikes inside the window and returns their number, or −1 if one has no position in 1..N.
    /// The probe is Σ phasor·conj c(position + shift). Nothing is written past the last spike that is kept.
    /// </summary>
    public abstract int Pack(double* times, int* positions, int count, in PackLayout layout, int* target, out Complex probe);

    /// <summary>Σ |μ_k|² and Σ c(k + shift)·μ_k of a whole row in single precision.</summary>
    public abstract (double Energy, Complex Probe) Weigh(float* row, int neurons, int shift);
}

/// <summary>At one width, with lanes of floats.</summary>
internal sealed unsafe class PackKernels<TW> : PackKernels
    where TW : unmanaged, IWidth<TW>
{
    // Sums in single precision run over one block, and are then added in double.
    private const int Block = 256;

    // Adding this to a double leaves its nearest integer in the low word.
    private const double ToLowWord = 3L << 51;

    private static int Lanes => sizeof(TW) / sizeof(int);

    private static TW Indices => Unsafe.ReadUnaligned<TW>(in Unsafe.As<int, byte>(ref Unsafe.AsRef(in Counting[0])));

    private static ReadOnlySpan<int> Counting => [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15];

    [MethodImpl(Hot)]
    public override int Pack(double* times, int* positions, int count, in PackLayout layout, int* target, out Complex probe)
    {
        double* keptTimes = stackalloc double[Block];
        int* keptPositions = stackalloc int[5 * Block];
        int* high = keptPositions + Block, low = high + Block, reversed = low + Block, chirp = reversed + Block;
        int inside = 0;
        probe = 0;
        for (int done = 0; done < count; done += Block)
        {
            int kept = Math.Min(Block, count - done);
            int* at = positions + done;
            if (kept < Block || !Turns(times + done, Block, layout, high, low))
            {
                kept = Sift(times + done, at, kept, layout.Window, keptTimes, keptPositions);
                at = keptPositions;
                Turns(keptTimes, kept, layout, high, low);
            }

            if (!ArePositions(at, kept, layout.Neurons))
            {
                return -1;
            }

            if (layout.ProbeShift is { } shift)
            {
                Chirp(at, kept, layout.Neurons, shift, chirp);
                probe += SumPhasors(high, chirp, kept);
            }

            int* slots = layout.Reversed ? Reverse(at, kept, layout.Neurons, reversed) : at;
            Interleave(slots, high, low, kept, layout, target + (long)inside * layout.Words);
            inside += kept;
        }

        return inside;
    }

    [MethodImpl(Hot)]
    public override (double Energy, Complex Probe) Weigh(float* row, int neurons, int shift)
    {
        int* steps = stackalloc int[2 * Block];
        int* chirp = steps + Block;
        float* padded = stackalloc float[2 * Block];
        for (int at = 0; at < Block; at += Lanes)
        {
            *(TW*)(steps + at) = TW.Add<int>(Indices, TW.Broadcast(at + 1));
        }

        double energy = 0;
        Complex probe = 0;
        for (int done = 0; done < neurons; done += Block)
        {
            int count = Math.Min(Block, neurons - done);
            float* values = row + 2L * done;
            if (count < Block)
            {
                new Span<float>(values, 2 * count).CopyTo(new(padded, 2 * Block));
                new Span<float>(padded + 2 * count, 2 * (Block - count)).Clear();
                values = padded;
            }

            Chirp(steps, count, neurons, done + shift, chirp);
            probe += SumProducts(values, chirp, count, ref energy);
        }

        return (energy, probe);
    }

    /// <summary>Phases in 64-bit fixed point, cut towards zero at 62 bits. Says whether every time was inside the window.</summary>
    [MethodImpl(Hot)]
    private static bool Turns(double* times, int count, in PackLayout layout, int* high, int* low)
    {
        TW start = TW.Broadcast(layout.Window.Start), length = TW.Broadcast(layout.Window.Length);
        TW before = TW.Broadcast(Math.BitDecrement(layout.Window.FirstInside)), after = TW.Broadcast(layout.Window.FirstAfter);
        var harmonic = TW.Broadcast((double)layout.Harmonic);
        bool inside = true, wide = layout.Words == 3;
        for (int at = 0; at < count; at += Lanes)
        {
            TW first = ((TW*)(times + at))[0], second = ((TW*)(times + at))[1];
            inside &= TW.AllBelow<double>(before, first) & TW.AllBelow<double>(first, after);
            inside &= TW.AllBelow<double>(before, second) & TW.AllBelow<double>(second, after);
            first = FixedTurns(first, start, length, harmonic);
            second = FixedTurns(second, start, length, harmonic);
            TW firstHigh = HighPart(first), secondHigh = HighPart(second);
            *(TW*)(high + at) = LowWords(firstHigh, secondHigh);
            if (wide)
            {
                *(TW*)(low + at) = LowWords(LowPart(first, firstHigh), LowPart(second, secondHigh));
            }
        }

        return inside;
    }

    [MethodImpl(Inline)]
    private static TW FixedTurns(TW times, TW start, TW length, TW harmonic)
    {
        var phase = TW.Divide<double>(TW.Subtract<double>(times, start), length);
        var whole = TW.RoundDoubles(TW.Multiply<double>(phase, harmonic));
        var turns = TW.FusedMultiplyAdd(phase, harmonic, TW.Xor(whole, TW.Broadcast(-0.0)));
        return TW.TruncateDoubles(TW.Multiply<double>(turns, TW.Broadcast((double)(1L << 62))));
    }

    [MethodImpl(Inline)]
    private static TW HighPart(TW turns) => TW.FloorDoubles(TW.Multiply<double>(turns, TW.Broadcast(1.0 / (1 << 30))));

    [MethodImpl(Inline)]
    private static TW LowPart(TW turns, TW high) =>
        TW.Multiply<double>(TW.MultiplyAddDoubles(high, TW.Broadcast(-(double)(1 << 30)), turns), TW.Broadcast(4.0));

    /// <summary>Two registers of doubles as one of integers, modulo 2³².</summary>
    [MethodImpl(Inline)]
    private static TW LowWords(TW first, TW second)
    {
        var shift = TW.Broadcast(ToLowWord);
        TW.Unzip<int>(TW.Add<double>(first, shift), TW.Add<double>(second, shift), out var words, out _);
        return words;
    }

    /// <summary>Keeps the spikes inside the window, and fills their last register with valid positions.</summary>
    [MethodImpl(Hot)]
    private static int Sift(double* times, int* positions, int count, Window window, double* keptTimes, int* keptPositions)
    {
        int kept = 0;
        for (int spike = 0; spike < count; spike++)
        {
            keptTimes[kept] = times[spike];
            keptPositions[kept] = positions[spike];
            kept += window.Contains(times[spike]) ? 1 : 0;
        }

        for (int spare = kept; spare % Lanes != 0; spare++)
        {
            keptPositions[spare] = 1;
        }

        return kept;
    }

    [MethodImpl(Hot)]
    private static bool ArePositions(int* positions, int count, int neurons)
    {
        TW largest = default;
        for (int at = 0; at < count; at += Lanes)
        {
            largest = TW.Max<uint>(largest, TW.Subtract<int>(*(TW*)(positions + at), TW.Broadcast(1)));
        }

        return TW.AllBelow<uint>(largest, TW.Broadcast(neurons));
    }

    /// <summary>The phases of c(index + shift) in 32-bit fixed point. j(j + N) is at most 6N², which a double holds exactly.</summary>
    [MethodImpl(Hot)]
    private static void Chirp(int* indices, int count, int neurons, int shift, int* chirp)
    {
        TW period = TW.Broadcast(2.0 * neurons), inverse = TW.Broadcast(0.5 / neurons), size = TW.Broadcast((double)neurons);
        TW unit = TW.Broadcast((double)(1L << 31) / neurons), offset = TW.Broadcast((double)((1L << 52) - shift));
        for (int at = 0; at < count; at += Lanes)
        {
            // Under this high word, an integer j reads as the double 2⁵² + j.
            TW.Zip<int>(*(TW*)(indices + at), TW.Broadcast(0x4330_0000), out var first, out var second);
            first = ChirpResidue(TW.Subtract<double>(first, offset), size, period, inverse);
            second = ChirpResidue(TW.Subtract<double>(second, offset), size, period, inverse);
            *(TW*)(chirp + at) = LowWords(TW.Multiply<double>(first, unit), TW.Multiply<double>(second, unit));
        }
    }

    [MethodImpl(Inline)]
    private static TW ChirpResidue(TW index, TW size, TW period, TW inverse)
    {
        var product = TW.Multiply<double>(index, TW.Add<double>(index, size));
        var periods = TW.RoundDoubles(TW.Multiply<double>(product, inverse));
        return TW.Subtract<double>(product, TW.Multiply<double>(periods, period));
    }

    [MethodImpl(Hot)]
    private static Complex SumPhasors(int* turns, int* chirp, int count)
    {
        TW real = default, imaginary = default, left = TW.Broadcast(count - 1f), lanes = TW.FromIntegers(Indices);
        for (int at = 0; at < count; at += Lanes)
        {
            var phase = TW.Subtract<int>(*(TW*)(turns + at), *(TW*)(chirp + at));
            Phasors<TW>.OfFixedTurns(phase, out var cosine, out var sign, out var sine, out var angle);
            var used = TW.AtLeast(left, lanes);
            real = TW.MultiplyAdd(cosine, TW.And(sign, used), real);
            imaginary = TW.MultiplyAdd(sine, TW.And(angle, used), imaginary);
            left -= TW.Broadcast((float)Lanes);
        }

        return new(Total(real), Total(imaginary));
    }

    [MethodImpl(Hot)]
    private static Complex SumProducts(float* values, int* chirp, int count, ref double energy)
    {
        TW real = default, imaginary = default, squares = default;
        for (int at = 0; at < count; at += Lanes)
        {
            Phasors<TW>.OfFixedTurns(*(TW*)(chirp + at), out var cosine, out var sign, out var sine, out var angle);
            cosine *= sign;
            sine *= angle;
            TW.Unzip<float>(((TW*)(values + 2 * at))[0], ((TW*)(values + 2 * at))[1], out var re, out var im);
            real += TW.MultiplySubtract(im, sine, re * cosine);
            imaginary += TW.MultiplyAdd(im, cosine, re * sine);
            squares += TW.MultiplyAdd(im, im, re * re);
        }

        energy += Total(squares);
        return new(Total(real), Total(imaginary));
    }

    [MethodImpl(Inline)]
    private static double Total(TW lanes)
    {
        var sum = Vector128<float>.Zero;
        for (int part = 0; part < Lanes / 4; part++)
        {
            sum += ((Vector128<float>*)&lanes)[part];
        }

        return Vector128.Sum(sum);
    }

    /// <summary>What FftStage.SlotOf gives for a power of two.</summary>
    [MethodImpl(Hot)]
    private static int* Reverse(int* positions, int count, int neurons, int* reversed)
    {
        int unused = 31 - BitOperations.Log2((uint)neurons);
        for (int at = 0; at < count; at += Vector128<int>.Count)
        {
            var bits = Swap(Swap(Swap(Vector128.Load(positions + at), 1, 0x5555_5555), 2, 0x3333_3333), 4, 0x0F0F_0F0F);
            bits = Swap(Swap(bits, 8, 0x00FF_00FF), 16, 0xFFFF);
            ((bits >>> 1) >>> unused).Store(reversed + at);
        }

        return reversed;
    }

    [MethodImpl(Inline)]
    private static Vector128<int> Swap(Vector128<int> bits, int distance, int mask) =>
        ((bits >>> distance) & Vector128.Create(mask)) | ((bits & Vector128.Create(mask)) << distance);

    [MethodImpl(Hot)]
    private static void Interleave(int* slots, int* high, int* low, int count, in PackLayout layout, int* target)
    {
        int at = 0, words = layout.Words, offset = layout.SlotOffset;
        for (; words == 2 && at + Lanes <= count; at += Lanes)
        {
            TW.Zip<int>(TW.Add<int>(*(TW*)(slots + at), TW.Broadcast(offset)), *(TW*)(high + at), out var first, out var second);
            ((TW*)(target + 2 * at))[0] = first;
            ((TW*)(target + 2 * at))[1] = second;
        }

        for (; at < count; at++)
        {
            target[words * at] = slots[at] + offset;
            target[words * at + words - 1] = low[at];
            target[words * at + 1] = high[at];
        }
    }
}
