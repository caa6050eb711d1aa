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
    private const int ChirpsPerPoint = 3;

    private readonly FftDesign design;
    private readonly LaneFft<TC, T> fft;
    private readonly NativeBuffer filter;

    // For each point: the chirp of the even half, then those of the odd half on the way in and on the way out.
    private readonly NativeBuffer chirps;
    private readonly int[] powers = [];

    public LaneDft(FftDesign design)
    {
        this.design = design;
        fft = new(design.Method == FftMethod.Bluestein ? design.Length / 2 : design.Length);
        filter = NativeBuffer.Of<ComplexValue<T>>(design.Length);
        chirps = NativeBuffer.Of<ComplexValue<T>>(ChirpsPerPoint * design.Points);
        if (design.Method == FftMethod.Rader)
        {
            powers = Primes.GeneratorPowers(design.Points);
            TabulateRader();
        }
        else if (design.Method == FftMethod.Bluestein)
        {
            TabulateBluestein();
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
        chirps.Dispose();
    }

    private void TabulateRader()
    {
        using var taps = NativeBuffer.Zeroed((long)sizeof(TC) * fft.Length);
        var roots = new RootsOfUnity(design.Points);
        for (int j = 0; j < fft.Length; j++)
        {
            Lane<TC, T>.Set(taps.As<TC>() + j, 0, roots[powers[j]] / fft.Length);
        }

        StoreFilter(taps.As<TC>(), halves: 1);
    }

    /// <summary>k·y = (k² + y² − (k − y)²)/2. The odd half is negacyclic, which a twist by half a turn makes cyclic.</summary>
    private void TabulateBluestein()
    {
        int points = design.Points, half = fft.Length;
        using var taps = NativeBuffer.Zeroed((long)sizeof(TC) * half);
        var halfRoots = new RootsOfUnity(2L * points);
        var twists = new RootsOfUnity(design.Length);
        Complex Tap(long lag) => lag < points ? Complex.Conjugate(halfRoots[lag * lag]) / design.Length : default;
        for (int j = 0; j < half; j++)
        {
            Lane<TC, T>.Set(taps.As<TC>() + j, 0, Tap(j) + Tap(half - j));
            Lane<TC, T>.Set(taps.As<TC>() + j, 1, (Tap(j) - Tap(half - j)) * twists[j]);
        }

        StoreFilter(taps.As<TC>(), halves: 2);
        for (int j = 0; j < points; j++)
        {
            var chirp = halfRoots[(j + 1L) * (j + 1)];
            var target = chirps.As<ComplexValue<T>>() + ChirpsPerPoint * j;
            target[0] = ComplexValue<T>.From(chirp);
            target[1] = ComplexValue<T>.From(chirp * twists[j]);
            target[2] = ComplexValue<T>.From(chirp * Complex.Conjugate(twists[j]));
        }
    }

    /// <summary>Each half's taps are in a lane of their own.</summary>
    private void StoreFilter(TC* taps, int halves)
    {
        fft.Forward(taps);
        for (int j = 0; j < halves * fft.Length; j++)
        {
            filter.As<ComplexValue<T>>()[j] = Lane<TC, T>.Get(taps + j % fft.Length, j / fft.Length);
        }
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

    /// <summary>Half of the input is zero and half of the output unused, so the even and odd bins are convolved apart.</summary>
    [MethodImpl(Hot)]
    private void RunBluestein(TC* values, TC* work)
    {
        nint points = design.Points, half = fft.Length;
        TC* even = work, odd = work + half;
        var first = chirps.As<ComplexValue<T>>();
        var filters = filter.As<ComplexValue<T>>();
        Convolve(values, first, even, filters);
        Convolve(values, first + 1, odd, filters + half);
        var chirp = first;
        for (nint j = 0; j < points; j++, chirp += ChirpsPerPoint)
        {
            values[j] = even[j].Swapped * TC.Broadcast(chirp) + odd[j].Swapped * TC.Broadcast(chirp + 2);
        }
    }

    [MethodImpl(Hot)]
    private void Convolve(TC* values, ComplexValue<T>* chirp, TC* work, ComplexValue<T>* spectrum)
    {
        nint points = design.Points, length = fft.Length;
        for (nint j = 0; j < points; j++, chirp += ChirpsPerPoint)
        {
            work[j] = values[j] * TC.Broadcast(chirp);
        }

        for (nint j = points; j < length; j++)
        {
            work[j] = default;
        }

        fft.Convolve<SharedFilter>(work, spectrum);
    }
}
