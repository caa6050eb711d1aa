using ILGPU;

namespace Helix.Gpu.Kernels.Device;

/// <summary>What a launch of <see cref="DirectKernel"/> covers.</summary>
internal struct DirectLaunch
{
    /// <summary>2⁶⁴/N is Step + Fraction/2³².</summary>
    public long Step;
    public long Fraction;
    public int Neurons;
    public int Helices;

    /// <summary>A group takes 2^this helices; with fewer helices than threads, the threads share out the spikes.</summary>
    public int LogHelicesPerGroup;
    public int FirstTile;
    public int FirstHelix;
}

/// <summary>Every spike against every chosen helix. A group stages one tile of one trial's spikes in shared memory.</summary>
internal static class DirectKernel
{
    /// <summary>This many 22-bit terms fit a 32-bit register.</summary>
    public const int Tile = 256;

    /// <summary>Kernel. Grid X runs over tiles, and Y over sets of helices.</summary>
    /// <param name="spikes">Packed, with positions for slots.</param>
    /// <param name="tiles">For each tile: its first spike, its length and its trial.</param>
    /// <param name="helices">For each helix: k mod N, and ⌊2³²·(k mod N)/N⌋.</param>
    /// <param name="sums">A slot for each trial and helix.</param>
    /// <param name="launch">The share of the work.</param>
    public static void Run<T>(ArrayView<int> spikes, ArrayView<int> tiles, ArrayView<int> helices, ArrayView<int> sums, DirectLaunch launch)
        where T : unmanaged, IDeviceComplex<T>
    {
        var turns = SharedMemory.Allocate<long>(Tile);
        var positions = SharedMemory.Allocate<int>(Tile);
        int tile = 3 * (launch.FirstTile + Grid.IdxX), first = tiles[tile], count = tiles[tile + 1];
        for (int spike = Group.IdxX; spike < count; spike += Group.DimX)
        {
            turns[spike] = ExactSums.TurnsOf<T>(spikes, first + spike);
            positions[spike] = spikes[(first + spike) * ExactSums.WordsPerSpike<T>()];
        }

        LocalBarrier.Wait();
        int shift = launch.LogHelicesPerGroup, share = Group.IdxX >> shift;
        int column = launch.FirstHelix + (Grid.IdxY << shift) + (Group.IdxX & ((1 << shift) - 1));

        // At least sixteen spikes a thread, or the atomics at the end would cost more than the sum.
        int shares = IntrinsicMath.Min(Group.DimX >> shift, Tile / 16);
        if (column < launch.Helices && share < shares)
        {
            long k = helices[2 * column], ratio = helices[2 * column + 1] & 0xFFFF_FFFFL;
            int re = 0, im = 0, lowRe = 0, lowIm = 0;
            for (int spike = share; spike < count; spike += shares)
            {
                // k·y mod N exactly and with no division: the estimated quotient is short by at most one.
                long y = positions[spike], residue = k * y - ((ratio * y) >> 32) * launch.Neurons;
                residue -= residue >= launch.Neurons ? launch.Neurons : 0;
                var term = default(T).OfTurns(turns[spike] + residue * launch.Step + ((residue * launch.Fraction) >> 32));
                re += term.Limb(0);
                im += term.Limb(1);
                lowRe += term.Limbs == 2 ? term.Limb(2) : 0;
                lowIm += term.Limbs == 2 ? term.Limb(3) : 0;
            }

            int at = (tiles[tile + 2] * launch.Helices + column) * ExactSums.WordsPerSlot<T>();
            ExactSums.AddLimb(sums, at, re);
            ExactSums.AddLimb(sums, at + 2, im);
            if (default(T).Limbs == 2)
            {
                ExactSums.AddLimb(sums, at + 4, lowRe);
                ExactSums.AddLimb(sums, at + 6, lowIm);
            }
        }
    }
}
