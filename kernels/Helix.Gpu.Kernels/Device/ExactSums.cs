using ILGPU;

namespace Helix.Gpu.Kernels.Device;

/// <summary>
/// Sums of phasors in fixed point, by 32-bit integer atomics: exact, so the order of threads cannot show, and
/// available on every device. Each limb of each part has a low word, and a high word that counts its overflows.
/// </summary>
internal static class ExactSums
{
    public const int LimbBits = 22;

    /// <summary>Elements that one group takes in the kernels that need no shared memory.</summary>
    public const int Stretch = 2048;

    public static int WordsPerSlot<T>()
        where T : unmanaged, IDeviceComplex<T> => 4 * default(T).Limbs;

    /// <summary>A packed spike is its slot, then its phase in 32-bit words from the top.</summary>
    public static int WordsPerSpike<T>()
        where T : unmanaged, IDeviceComplex<T> => 1 + default(T).Limbs;

    public static long TurnsOf<T>(ArrayView<int> spikes, int spike)
        where T : unmanaged, IDeviceComplex<T>
    {
        int at = spike * WordsPerSpike<T>();
        return ((long)spikes[at + 1] << 32) | (default(T).Limbs == 1 ? 0 : spikes[at + 2] & 0xFFFF_FFFFL);
    }

    public static void Add<T>(ArrayView<int> sums, int slot, T phasor)
        where T : unmanaged, IDeviceComplex<T>
    {
        for (int part = 0; part < 2 * phasor.Limbs; part++)
        {
            AddLimb(sums, slot * WordsPerSlot<T>() + 2 * part, phasor.Limb(part));
        }
    }

    public static void AddLimb(ArrayView<int> sums, int at, int limb)
    {
        long total = (long)Atomic.Add(ref sums[at], limb) + limb;
        int overflow = (int)((total + (1L << 31)) >> 32);
        if (overflow != 0)
        {
            Atomic.Add(ref sums[at + 1], overflow);
        }
    }

    /// <summary>Kernel: adds each spike's phasor to its slot. Slots run over all the batch's trials.</summary>
    public static void Scatter<T>(ArrayView<int> spikes, ArrayView<int> sums, int count)
        where T : unmanaged, IDeviceComplex<T>
    {
        int end = IntrinsicMath.Min((Grid.IdxX + 1) * Stretch, count);
        for (int spike = Grid.IdxX * Stretch + Group.IdxX; spike < end; spike += Group.DimX)
        {
            Add(sums, spikes[spike * WordsPerSpike<T>()], default(T).OfTurns(TurnsOf<T>(spikes, spike)));
        }
    }

    /// <summary>Kernel: writes the sums as scaled floating point.</summary>
    public static void Finish<T>(ArrayView<int> sums, ArrayView<T> results, T scale, int count)
        where T : unmanaged, IDeviceComplex<T>
    {
        int end = IntrinsicMath.Min((Grid.IdxX + 1) * Stretch, count);
        for (int slot = Grid.IdxX * Stretch + Group.IdxX; slot < end; slot += Group.DimX)
        {
            results[slot] = default(T).OfSums(sums, slot).Times(scale);
        }
    }
}
