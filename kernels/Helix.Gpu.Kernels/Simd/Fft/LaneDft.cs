using Helix.Gpu.Kernels.Memory;
using Helix.Gpu.Kernels.Numerics;
using Helix.Gpu.Kernels.Simd.Lanes;
using static Helix.Gpu.Kernels.Jit.Compile;

namespace Helix.Gpu.Kernels.Simd.Fft;

/// <summary>X_k = Σ_y s_y·exp(2πi·k·y/N) for y and k in 1..N and any small N, one trial in each lane.</summary>
internal sealed unsafe class LaneDft<TC, T> : IDisposable
    where TC : unmanaged, IComplexLanes<TC, T>
    where T : unmanaged
{
    private readonly FftDesign design;
    private readonly LaneFft<TC, T> fft;
    private readonly NativeBuffer filter;
    private readonly NativeBuffer chirp;
    private readonly int[] powers = [];

    public LaneDft(FftDesign design)
    {
        this.design = design;
        int points = design.Points, length = design.Length;
        fft = new(length);
        filter = NativeBuffer.Of<ComplexValue<T>>(length);
        chirp = NativeBuffer.Of<ComplexValue<T>>(points);
        using var taps = NativeBuffer.Zeroed((long)sizeof(TC) * length);
        var tap = taps.As<TC>();
        var halfRoots = new RootsOfUnity(2L * points);
        if (design.Method == FftMethod.MixedRadix)
        {
            return;
        }

        if (design.Method == FftMethod.Rader)
        {
            powers = Primes.GeneratorPowers(points);
            for (int j = 0; j < length; j++)
            {
                Lane<TC, T>.Set(tap + j, 0, halfRoots[2 * powers[j]] / length);
            }
        }
        else
        {
            // k·y = (k² + y² − (k − y)²)/2
            for (int j = 0; j < points; j++)
            {
                chirp.As<ComplexValue<T>>()[j] = ComplexValue<T>.From(halfRoots[(j + 1L) * (j + 1)]);
                Lane<TC, T>.Set(tap + j, 0, Complex.Conjugate(halfRoots[(long)j * j]) / length);
                tap[(length - j) % length] = tap[j];
            }
        }

        fft.Forward(tap);
        for (int j = 0; j < length; j++)
        {
            filter.As<ComplexValue<T>>()[j] = Lane<TC, T>.Get(tap + j, 0);
        }
    }

    /// <summary>Transforms N values in place; <paramref name="work"/> holds the design's length.</summary>
    public void Run(TC* values, TC* work)
    {
        switch (design.Method)
        {
            case FftMethod.MixedRadix: RunMixedRadix(values, work); break;
            case FftMethod.Rader: RunRader(values, work); break;
            default: RunBluestein(values, work); break;
        }
    }

    public void Dispose()
    {
        fft.Dispose();
        filter.Dispose();
        chirp.Dispose();
    }

    [MethodImpl(Hot)]
    private void RunMixedRadix(TC* values, TC* work)
    {
        // Neuron N is point 0, and helix N is bin 0.
        int last = design.Points - 1;
        int[] slots = fft.Slots;
        work[0] = values[last];
        for (int j = 0; j < last; j++)
        {
            work[j + 1] = values[j];
        }

        fft.Forward(work);
        values[last] = work[0];
        for (int bin = 1; bin < slots.Length; bin++)
        {
            values[bin - 1] = work[slots[bin]];
        }
    }

    [MethodImpl(Hot)]
    private void RunRader(TC* values, TC* work)
    {
        // X at g^j is s_N + Σ_i s at g^(−i) × ω^(g^(j−i)). Helix N is the plain sum, taken in blocks for accuracy.
        const int SumBlock = 32;
        int[] order = powers;
        TC last = values[order.Length], total = last + values[0];
        work[0] = values[0];
        for (int first = 1; first < order.Length; first += SumBlock)
        {
            TC partial = default;
            for (int j = first, end = Math.Min(first + SumBlock, order.Length); j < end; j++)
            {
                var value = values[order[j] - 1];
                work[order.Length - j] = value;
                partial += value;
            }

            total += partial;
        }

        fft.Convolve<SharedFilter>(work, filter.As<byte>());
        values[order.Length] = total;
        for (int j = 0; j < order.Length; j++)
        {
            values[order[j] - 1] = work[j].Swapped + last;
        }
    }

    [MethodImpl(Hot)]
    private void RunBluestein(TC* values, TC* work)
    {
        nint points = design.Points, length = design.Length;
        var chirps = chirp.As<ComplexValue<T>>();
        for (nint j = 0; j < points; j++)
        {
            work[j] = values[j] * TC.Broadcast(chirps + j);
        }

        for (nint j = points; j < length; j++)
        {
            work[j] = default;
        }

        fft.Convolve<SharedFilter>(work, filter.As<byte>());
        for (nint j = 0; j < points; j++)
        {
            values[j] = work[j].Swapped * TC.Broadcast(chirps + j);
        }
    }
}
