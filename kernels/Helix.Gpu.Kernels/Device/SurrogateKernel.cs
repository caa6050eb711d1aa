using Helix.Gpu.Kernels.Numerics;
using ILGPU;

namespace Helix.Gpu.Kernels.Device;

/// <summary>Some surrogates of one trial, a row each.</summary>
internal struct SurrogateLaunch
{
    public long TrialKey;
    public int FirstSurrogate;
    public int Neurons;

    /// <summary>The FFT's, for <see cref="FftStage.SlotOf"/>.</summary>
    public int LogLength;

    /// <summary>For sums: the side of the permutation, or 0 to turn them. For spikes: one of <see cref="SurrogateKernel"/>'s ways.</summary>
    public int Way;
    public int FirstSpike;
    public int EndSpike;
}

/// <summary>Surrogates are drawn and counted on the device. Only the counts and each surrogate's largest value come back.</summary>
internal static class SurrogateKernel
{
    public const int Uniform = 0, UniformCounts = 1, Jittered = 2;

    /// <summary>Rows that one thread counts. With all rows to a thread, a small N would leave most of a GPU idle.</summary>
    public const int RowsPerThread = 32;

    private const int MostThreads = 256;

    /// <summary>Kernel: turns each neuron's sum by a random angle, or permutes the sums. Grid Y runs over surrogates.</summary>
    public static void DrawSums(ArrayView<DeviceSingle> sums, ArrayView<DeviceSingle> rows, SurrogateLaunch launch)
    {
        long key = SurrogateRandom.Key(launch.TrialKey, launch.FirstSurrogate + Grid.IdxY);
        int end = IntrinsicMath.Min((Grid.IdxX + 1) * ExactSums.Stretch, launch.Neurons);
        for (int neuron = Grid.IdxX * ExactSums.Stretch + Group.IdxX; neuron < end; neuron += Group.DimX)
        {
            rows[Grid.IdxY * launch.Neurons + FftStage.SlotOf(neuron + 1, launch.Neurons, launch.LogLength)] = launch.Way == 0
                ? sums[neuron].Times(default(DeviceSingle).OfTurns((long)SurrogateRandom.Bits(key, neuron) << 32))
                : sums[SurrogateRandom.Permute(key, neuron, launch.Neurons, launch.Way)];
        }
    }

    /// <summary>Kernel: takes each neuron's value from a random row of the donors. Grid Y runs over surrogates.</summary>
    public static void DrawDonors(ArrayView<DeviceSingle> donors, ArrayView<DeviceSingle> rows, SurrogateLaunch launch, int donorCount)
    {
        long key = SurrogateRandom.Key(launch.TrialKey, launch.FirstSurrogate + Grid.IdxY);
        int end = IntrinsicMath.Min((Grid.IdxX + 1) * ExactSums.Stretch, launch.Neurons);
        for (int neuron = Grid.IdxX * ExactSums.Stretch + Group.IdxX; neuron < end; neuron += Group.DimX)
        {
            long donor = SurrogateRandom.Below(key, neuron, donorCount);
            int slot = Grid.IdxY * launch.Neurons + FftStage.SlotOf(neuron + 1, launch.Neurons, launch.LogLength);
            rows[slot] = donors[donor * launch.Neurons + neuron];
        }
    }

    /// <summary>Kernel: draws spikes and adds them to their neurons. A jittered spike is three longs: position, bin start, bin width.</summary>
    public static void DrawSpikes(ArrayView<long> bins, ArrayView<int> sums, SurrogateLaunch launch)
    {
        long key = SurrogateRandom.Key(launch.TrialKey, launch.FirstSurrogate + Grid.IdxY);
        int first = launch.FirstSpike + Grid.IdxX * ExactSums.Stretch, end = IntrinsicMath.Min(first + ExactSums.Stretch, launch.EndSpike);
        for (int spike = first + Group.IdxX; spike < end; spike += Group.DimX)
        {
            long bits = SurrogateRandom.Bits(key, spike) & 0xFFFF_FFFFL;
            int position = launch.Way == Jittered ? (int)bins[3 * spike] : 1 + SurrogateRandom.Below(key, spike, launch.Neurons);
            long turns = launch.Way == Jittered ? bins[3 * spike + 1] + bits * bins[3 * spike + 2] : launch.Way == Uniform ? bits << 32 : 0;
            int slot = Grid.IdxY * launch.Neurons + FftStage.SlotOf(position, launch.Neurons, launch.LogLength);
            ExactSums.Add(sums, slot, default(DeviceSingle).OfTurns(turns));
        }
    }

    /// <summary>Kernel: a thread counts the rows that reach one threshold, of one trial's helix. Grid Y runs over slabs of rows.</summary>
    public static void Count(ArrayView<DeviceSingle> values, ArrayView<float> thresholds, ArrayView<int> counts, int columns, int rows)
    {
        int at = Grid.IdxX * Group.DimX + Group.IdxX;
        if (at < thresholds.IntLength)
        {
            int column = at % columns;
            int count = 0, end = IntrinsicMath.Min((Grid.IdxY + 1) * RowsPerThread, rows);
            for (int row = Grid.IdxY * RowsPerThread; row < end; row++)
            {
                count += Square(values[row * columns + column]) >= thresholds[at] ? 1 : 0;
            }

            Atomic.Add(ref counts[at], count);
        }
    }

    /// <summary>Kernel: a group for each row finds its largest square.</summary>
    public static void Largest(ArrayView<DeviceSingle> values, ArrayView<float> maxima, int columns, int first)
    {
        var shared = SharedMemory.Allocate<float>(MostThreads);
        float largest = 0;
        for (int column = Group.IdxX; column < columns; column += Group.DimX)
        {
            largest = Larger(largest, Square(values[Grid.IdxX * columns + column]));
        }

        shared[Group.IdxX] = largest;
        for (int half = Group.DimX >> 1; half > 0; half >>= 1)
        {
            LocalBarrier.Wait();
            if (Group.IdxX < half)
            {
                shared[Group.IdxX] = Larger(shared[Group.IdxX], shared[Group.IdxX + half]);
            }
        }

        if (Group.IdxX == 0)
        {
            maxima[first + Grid.IdxX] = shared[0];
        }
    }

    private static float Square(DeviceSingle value) => value.Re * value.Re + value.Im * value.Im;

    private static float Larger(float a, float b) => a > b ? a : b;
}
