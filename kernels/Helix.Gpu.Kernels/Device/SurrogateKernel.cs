using Helix.Gpu.Kernels.Numerics;
using ILGPU;

namespace Helix.Gpu.Kernels.Device;

/// <summary>A round of surrogates, a row each: the same ones of some consecutive trials. The probe's row comes before them.</summary>
internal struct SurrogateLaunch
{
    public int FirstTrial;
    public int Trials;

    /// <summary>In the table of trials, which may serve many rounds.</summary>
    public int AllTrials;
    public int FirstSurrogate;

    /// <summary>Of each trial.</summary>
    public int Surrogates;
    public int Neurons;

    /// <summary>The FFT's, for <see cref="FftStage.SlotOf"/>.</summary>
    public int LogLength;

    /// <summary>
    /// For sums: the side of the permutation, or 0 to turn them.
    /// For spikes: one of <see cref="SurrogateKernel"/>'s ways.
    /// </summary>
    public int Way;

    /// <summary>How many there are, or 0 unless the null is that of trials.</summary>
    public int Donors;
    public int FirstSpike;
    public int Columns;

    /// <summary>1 if the columns are chosen helices.</summary>
    public int HasChosen;
    public int ThresholdsEach;

    /// <summary>Groups that it takes to give each threshold of the round a thread.</summary>
    public int GroupsPerSlab;

    /// <summary>What each launch that draws adds to the probe's first neuron.</summary>
    public float Probe;

    /// <summary>Bounds on the transformed probe's squares. They are compared as integers, which puts NaN outside on every device.</summary>
    public int LeastProbeBits;
    public int MostProbeBits;
}

/// <summary>
/// Surrogates are drawn and counted on the device. Only the counts and each surrogate's largest value come back.
/// Row 0 is a probe: one neuron, at a height that changes from round to round. Its transform is flat at that height over N
/// only if every launch that drew or transformed the round has run, whatever the trials hold.
/// </summary>
internal static class SurrogateKernel
{
    public const int Uniform = 0, UniformCounts = 1, Jittered = 2;

    /// <summary>Rows that one thread counts. With all rows to a thread, a small N would leave most of a GPU idle.</summary>
    public const int RowsPerThread = 32;

    /// <summary>Stands for a round's first maximum if its probe is wrong. No square comes near it.</summary>
    public const float Spoiled = 1e30f;

    private const int MostThreads = 256;

    /// <summary>Kernel: draws spikes and adds them to their neurons. A jittered spike is three longs: position, bin start, bin width.</summary>
    public static void DrawSpikes(ArrayView<long> trials, ArrayView<long> bins, ArrayView<int> sums, SurrogateLaunch launch)
    {
        long key = KeyOfRow(Grid.IdxY, trials, launch);
        int bounds = launch.AllTrials + TrialOfRow(Grid.IdxY, launch), before = (int)trials[bounds];
        int spikes = Grid.IdxY == 0 ? 0 : (int)trials[bounds + 1] - before;
        int first = launch.FirstSpike + Grid.IdxX * ExactSums.Stretch, end = IntrinsicMath.Min(first + ExactSums.Stretch, spikes);
        for (int spike = first + Group.IdxX; spike < end; spike += Group.DimX)
        {
            int bin = 3 * (before + spike);
            long bits = SurrogateRandom.Bits(key, spike) & 0xFFFF_FFFFL;
            int position = launch.Way == Jittered ? (int)bins[bin] : 1 + SurrogateRandom.Below(key, spike, launch.Neurons);
            long turns = launch.Way == Jittered ? bins[bin + 1] + bits * bins[bin + 2] : launch.Way == Uniform ? bits << 32 : 0;
            ExactSums.Add(sums, Slot(position, launch), default(DeviceSingle).OfTurns(turns));
        }

        if ((Grid.IdxX | Grid.IdxY | Group.IdxX) == 0)
        {
            ExactSums.Add(sums, Slot(1, launch), ProbeAt(0, launch));
        }
    }

    /// <summary>
    /// Kernel: a thread counts the rows of one slab that reach one threshold, of one trial's helix. Then group i finds the largest
    /// square of surrogate i, and the first also judges the probe. <paramref name="helices"/> is as in <see cref="DirectKernel"/>.
    /// </summary>
    public static void Count(
        ArrayView<DeviceSingle> values, ArrayView<int> helices, ArrayView<float> thresholds, ArrayView<int> counts, ArrayView<int> maxima,
        SurrogateLaunch launch)
    {
        var shared = SharedMemory.Allocate<float>(MostThreads);
        int slab = Grid.IdxX / launch.GroupsPerSlab, at = (Grid.IdxX - slab * launch.GroupsPerSlab) * Group.DimX + Group.IdxX;
        if (at < launch.Trials * launch.ThresholdsEach && slab * RowsPerThread < launch.Surrogates)
        {
            int firstRow = 1 + at / launch.ThresholdsEach * launch.Surrogates, place = PlaceOf(at % launch.Columns, helices, launch);
            int threshold = launch.FirstTrial * launch.ThresholdsEach + at;
            int count = 0, end = firstRow + IntrinsicMath.Min((slab + 1) * RowsPerThread, launch.Surrogates);
            for (int row = firstRow + slab * RowsPerThread; row < end; row++)
            {
                count += Square(values[row * launch.Neurons + place]) >= thresholds[threshold] ? 1 : 0;
            }

            Atomic.Add(ref counts[threshold], count);
        }

        int columns = Grid.IdxX < launch.Trials * launch.Surrogates ? launch.Columns : 0;
        float largest = 0;
        for (int column = Group.IdxX; column < columns; column += Group.DimX)
        {
            largest = Larger(largest, Square(values[(Grid.IdxX + 1) * launch.Neurons + PlaceOf(column, helices, launch)]));
        }

        for (int place = Grid.IdxX == 0 ? Group.IdxX : launch.Neurons; place < launch.Neurons; place += Group.DimX)
        {
            int bits = (int)Interop.FloatAsInt(Square(values[place]));
            largest = bits < launch.LeastProbeBits || bits > launch.MostProbeBits ? Spoiled : largest;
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

        if (Group.IdxX == 0 && columns > 0)
        {
            // Inverted, so that the zeros which a lost launch leaves are read as NaN.
            maxima[Grid.IdxX] = -1 - (int)Interop.FloatAsInt(shared[0]);
        }
    }

    public static int TrialOfRow(int row, SurrogateLaunch launch) => launch.FirstTrial + SurrogateOfRow(row) / launch.Surrogates;

    public static long KeyOfRow(int row, ArrayView<long> trials, SurrogateLaunch launch) =>
        SurrogateRandom.Key(trials[TrialOfRow(row, launch)], launch.FirstSurrogate + SurrogateOfRow(row) % launch.Surrogates);

    public static DeviceSingle ProbeAt(int neuron, SurrogateLaunch launch) => new(neuron == 0 ? launch.Probe : 0, 0);

    /// <summary>The probe's row goes with the first surrogate, so that what it reads exists.</summary>
    private static int SurrogateOfRow(int row) => IntrinsicMath.Max(row - 1, 0);

    private static int Slot(int position, SurrogateLaunch launch) =>
        Grid.IdxY * launch.Neurons + FftStage.SlotOf(position, launch.Neurons, launch.LogLength);

    /// <summary>Where a column is in a whole row.</summary>
    private static int PlaceOf(int column, ArrayView<int> helices, SurrogateLaunch launch)
    {
        int helix = launch.HasChosen == 0 ? column + 1 : helices[2 * column];
        return (helix == 0 ? launch.Neurons : helix) - 1;
    }

    private static float Square(DeviceSingle value) => value.Re * value.Re + value.Im * value.Im;

    private static float Larger(float a, float b) => a > b ? a : b;
}
