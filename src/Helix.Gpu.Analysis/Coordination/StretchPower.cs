using Helix.Gpu.Backends.Cpu;
using Helix.Gpu.Fingerprints;
using Helix.Gpu.Kernels.Memory;
using Helix.Gpu.Kernels.Numerics;
using Helix.Gpu.Kernels.Simd;
using Helix.Gpu.Planning;
using Helix.Gpu.Threading;
using static Helix.Gpu.Kernels.Jit.Compile;

namespace Helix.Gpu.Analysis;

/// <summary>A few consecutive trials of one label, within which each neuron is centred and permuted.</summary>
/// <param name="Values">The label's count-free sums, in time order.</param>
/// <param name="First">The first of the trials.</param>
/// <param name="Count">From 2 to <see cref="CoordinationKernels.MostRows"/>.</param>
/// <param name="Key">Of its permutations.</param>
internal readonly record struct TrialStretch(NeuronRows Values, int First, int Count, long Key);

/// <summary>
/// One thread's memory for summing each helix's power over a stretch. Centred rows sum to zero, so the last needs no transform.
/// </summary>
internal sealed unsafe class StretchPower : IDisposable
{
    private readonly TransformJob job;
    private readonly CoordinationKernels kernels;
    private readonly ThreadTeam alone = new(1);
    private readonly RowRunner<float>[] runners;
    private readonly long stride;
    private readonly NativeBuffer centred;
    private readonly NativeBuffer results;
    private TrialStretch stretch;

    public StretchPower(TransformJob job, CpuBackend<float> cpu, CoordinationKernels kernels, int longest)
    {
        this.job = job;
        this.kernels = kernels;
        runners = [.. Enumerable.Range(1, longest - 1).Select(_ => cpu.OpenRunner(alone))];
        stride = RowBuffers<float>.Stride(job.Neurons);
        centred = NativeBuffer.Zeroed(longest * stride * sizeof(ComplexSingle));
        results = NativeBuffer.Of<ComplexValue<float>>((long)runners.Length * DrawsAtOnce * job.Columns);
    }

    private int DrawsAtOnce => runners[0].RowsAtOnce;

    public static long Bytes(TransformJob job, CpuBackend<float> cpu, int longest) =>
        cpu.HostBytes(longest - 1, 1) + 8L * longest * (job.Neurons + (long)cpu.Preferred.TrialStep * job.Columns);

    public void Load(TrialStretch next)
    {
        stretch = next;
        Residuals.Read(next.Values, next.First, next.Count, centred.As<ComplexSingle>(), stride);
    }

    /// <summary>
    /// Adds the power of the trials as they are, and returns its mean over all permutations, which is the same for every helix.
    /// </summary>
    public double AddObserved(float* power)
    {
        double energy = 0;
        for (int trial = 0; trial < stretch.Count; trial++)
        {
            var row = new Span<ComplexSingle>(centred.As<ComplexSingle>() + trial * stride, job.Neurons);
            energy += Residuals.Energy(row);
            if (trial < stretch.Count - 1)
            {
                row.CopyTo(new(runners[trial].Sums(0), job.Neurons));
            }
        }

        AddTransformed(1, power);
        return energy;
    }

    /// <summary>Adds the power of some draws, each to its own row.</summary>
    [MethodImpl(Hot)]
    public void AddDraws(int first, int count, float* power)
    {
        var sources = stackalloc ComplexValue<float>*[CoordinationKernels.MostRows];
        var targets = stackalloc ComplexValue<float>*[CoordinationKernels.MostRows];
        for (int trial = 0; trial < stretch.Count; trial++)
        {
            sources[trial] = centred.As<ComplexValue<float>>() + trial * stride;
        }

        for (int done = 0, most = DrawsAtOnce; done < count; done += most)
        {
            int draws = Math.Min(most, count - done);
            for (int draw = 0; draw < draws; draw++)
            {
                for (int trial = 0; trial < stretch.Count - 1; trial++)
                {
                    targets[trial] = runners[trial].Sums(draw);
                }

                kernels.Shuffle(SurrogateRandom.Key(stretch.Key, first + done + draw), job.Neurons, stretch.Count, sources, targets);
            }

            AddTransformed(draws, power + (long)done * job.Columns);
        }
    }

    public void Dispose()
    {
        Array.ForEach(runners, runner => runner.Dispose());
        alone.Dispose();
        centred.Dispose();
        results.Dispose();
    }

    [MethodImpl(Hot)]
    private void AddTransformed(int draws, float* power)
    {
        var rows = stackalloc ComplexValue<float>*[CoordinationKernels.MostRows];
        int columns = job.Columns;
        int transformed = stretch.Count - 1;
        for (int trial = 0; trial < transformed; trial++)
        {
            rows[trial] = results.As<ComplexValue<float>>() + (long)trial * draws * columns;
            runners[trial].Run(draws, rows[trial]);
        }

        for (int draw = 0; draw < draws; draw++, power += columns)
        {
            kernels.AddPower(columns, transformed, rows, power);
            for (int trial = 0; trial < transformed; trial++)
            {
                rows[trial] += columns;
            }
        }
    }
}
