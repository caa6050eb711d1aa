using Helix.Gpu.Kernels.Memory;
using Helix.Gpu.Kernels.Numerics;
using Helix.Gpu.Kernels.Simd;
using Helix.Gpu.Kernels.Spikes;
using Helix.Gpu.Orchestration;
using Helix.Gpu.Planning;
using Helix.Gpu.Threading;
using static Helix.Gpu.Kernels.Jit.Compile;

namespace Helix.Gpu.Backends.Cpu;

/// <summary>One trial's neuron sums. A large trial is shared among the team, each member with an accumulator of its own.</summary>
internal sealed unsafe class TrialSummer<T> : IDisposable
    where T : unmanaged
{
    private const int NeuronsPerPart = 1 << 15;
    private const int CachedRowBytes = 1 << 17;
    private const int LeastSpikesPerShare = 1 << 15;

    private readonly TransformJob job;
    private readonly SimdKernels<T> kernels;
    private readonly ThreadTeam team;
    private readonly NeuronSums<T>[] accumulators;
    private readonly int[] added;
    private readonly Action<int, int> addShare;
    private readonly Action<int, int> absorbPart;
    private readonly Action<int, int> drainPart;
    private SpikeSpan spikes;
    private Window window;
    private Upcoming upcoming;
    private int harmonic;
    private int shares;
    private double scale;
    private ComplexValue<T>* sums;
    private bool interrupted;

    public TrialSummer(TransformJob job, SimdKernels<T> kernels, ThreadTeam team)
    {
        this.kernels = kernels;
        this.job = job;
        this.team = team;
        accumulators = new NeuronSums<T>[Accumulators(team.Size)];
        added = new int[accumulators.Length];
        addShare = AddShare;
        absorbPart = AbsorbPart;
        drainPart = DrainPart;
    }

    /// <summary>Past this many, merging them costs more than sharing the spikes saves.</summary>
    public static int Accumulators(int threads) => Math.Min(threads, 16);

    /// <summary>Writes scale·s_y, and returns the number of spikes inside the window.</summary>
    [MethodImpl(Inline)]
    public long Sum(TrialBatch batch, int trial, double scale, ComplexValue<T>* sums) => Sum(batch, trial, job.Harmonic, scale, sums);

    /// <summary>The same at any harmonic.</summary>
    [MethodImpl(Hot)]
    public long Sum(TrialBatch batch, int trial, int harmonic, double scale, ComplexValue<T>* sums)
    {
        this.harmonic = harmonic;
        this.sums = sums;
        this.scale = scale;
        window = batch.Windows[trial];
        shares = (int)Math.Clamp(batch.SpikeBound(trial) / Math.Max(LeastSpikesPerShare, job.Neurons / 2), 1, accumulators.Length);
        upcoming.Results = batch.Rows + trial * job.RowBytes;
        upcoming.ResultBytesPerSpike = job.RowBytes > CachedRowBytes ? 0 : (nint)Math.Min(8, job.RowBytes / (batch.SpikeBound(trial) + 1) + 1);
        if (interrupted)
        {
            Array.ForEach(accumulators, accumulator => accumulator?.Reset());
        }

        interrupted = true;
        long inside = 0;
        for (int piece = 0; piece < batch.Pieces; piece++)
        {
            spikes = batch.Spikes(trial, piece);
            team.For(shares, addShare);
            for (int share = 0; share < shares; share++)
            {
                inside += added[share] >= 0 ? added[share] : throw batch.BadPosition(trial, spikes);
            }
        }

        int parts = (job.Neurons + NeuronsPerPart - 1) / NeuronsPerPart;
        team.For(shares > 1 ? parts : 0, absorbPart);
        for (int share = 1; share < shares; share++)
        {
            accumulators[0].AbsorbWide(accumulators[share]);
        }

        accumulators[0].BeginDrain();
        team.For(parts, drainPart);
        accumulators[0].EndDrain(scale, sums);
        interrupted = false;
        return inside;
    }

    public void Dispose() => Array.ForEach(accumulators, accumulator => accumulator?.Dispose());

    [MethodImpl(Hot)]
    private void AddShare(int share, int _)
    {
        int from = (int)((long)spikes.Count * share / shares), to = (int)((long)spikes.Count * (share + 1) / shares);
        var accumulator = accumulators[share] ??= kernels.Sums(job.Neurons);
        added[share] = accumulator.Add(spikes.Times + from, spikes.Positions + from, to - from, window, harmonic, upcoming);
    }

    private void AbsorbPart(int part, int _)
    {
        for (int share = 1; share < shares; share++)
        {
            accumulators[0].Absorb(accumulators[share], part * NeuronsPerPart, EndOf(part));
        }
    }

    [MethodImpl(Hot)]
    private void DrainPart(int part, int _) => accumulators[0].Drain(part * NeuronsPerPart, EndOf(part), scale, sums);

    private int EndOf(int part) => Math.Min((part + 1) * NeuronsPerPart, job.Neurons);
}
