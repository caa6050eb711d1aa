using Helix.Gpu.Kernels.Simd;
using Helix.Gpu.Kernels.Simd.Fft;
using Helix.Gpu.Kernels.Spikes;
using Helix.Gpu.Planning;
using Helix.Gpu.Surrogates;
using Helix.Gpu.Threading;

namespace Helix.Gpu.Backends.Cpu;

/// <summary>Makes the SIMD back end for a job's precision and the processor's width.</summary>
internal static class CpuBackend
{
    public static IBackend Create(TransformJob job, int? simdBits) => job.Precision == Precision.Single
        ? new CpuBackend<float>(job, SimdKernels<float>.Of(simdBits))
        : new CpuBackend<double>(job, SimdKernels<double>.Of(simdBits));

    public static string Name<T>(SimdKernels<T> kernels)
        where T : unmanaged => $"cpu ({kernels.Bits}-bit SIMD)";
}

/// <summary>Phasors are scattered to neuron sums, which an FFT or a few dot products turn into helices.</summary>
internal sealed class CpuBackend<T> : IBackend
    where T : unmanaged
{
    // In the units of FftCosts, for each neuron and for each helix.
    private const double DirectCostPerNeuron = 3.5, DirectCostPerHelix = 1500;

    // Both small enough that a batch goes from the reader to the writer without leaving the cache.
    private const int BatchSpikes = 1 << 17, BatchRowBytes = 1 << 19;

    // Running sums start afresh in each batch, so a batch should slide past two windows, if its rows leave room.
    private const int SlidingRowBytes = 1 << 24, LeastSlidingRows = 8;

    private readonly TransformJob job;
    private readonly SimdKernels<T> kernels;
    private readonly FftDesign design;
    private readonly Lazy<RowTransform<T>> plan;

    // Surrogates are drawn in single precision whatever the job's.
    private readonly Lazy<CpuBackend<float>> singleTwin;

    public CpuBackend(TransformJob job, SimdKernels<T> kernels)
    {
        this.job = job;
        this.kernels = kernels;
        Device = CpuBackend.Name(kernels);
        singleTwin = new(() => new(job with { Precision = Precision.Single }, SimdKernels<float>.Of(kernels.Bits)));
        design = FftDesign.For(job.Neurons);
        bool directIsCheaper = job.Chosen is not null && job.Columns * (DirectCostPerNeuron * job.Neurons + DirectCostPerHelix) < design.Cost;
        Kernel = job.Kernel != TransformKernel.Auto ? job.Kernel : directIsCheaper ? TransformKernel.Direct : TransformKernel.Fft;
        plan = new(() => Kernel == TransformKernel.Direct ? kernels.Direct(job.Neurons, job.Helices()) : kernels.Fft(design));
    }

    public string Device { get; }

    public TransformKernel Kernel { get; }

    public BatchShape Preferred => new(Math.Max(CachedRows, SlidingRows), BatchSpikes, RowsAtOnce, SharesSpikes: job.Sliding is not null);

    private int CachedRows => (int)Math.Clamp(BatchRowBytes / job.RowBytes, RowsAtOnce, 4096);

    private int SlidingRows =>
        (int)Math.Min(2 * job.Sliding?.Overlap ?? 0, Math.Clamp(SlidingRowBytes / job.RowBytes, LeastSlidingRows, 1 << 16));

    private int RowsAtOnce => Kernel == TransformKernel.Direct || design.IsSplit ? 1 : kernels.Lanes;

    private RowFootprint Footprint =>
        Kernel == TransformKernel.Direct ? new((long)job.Neurons * job.ComplexBytes, 0, 0) : design.Footprint(job.ComplexBytes);

    private bool PicksColumns => Kernel == TransformKernel.Fft && job.Chosen is not null;

    public long HostBytes(int sessions, int threadsEach)
    {
        int rows = TrialSummer<T>.Accumulators(threadsEach) + RowsAtOnce * (PicksColumns ? 2 : 1);
        long session = rows * RowBuffers<T>.Stride(job.Neurons) * job.ComplexBytes + Footprint.Shared + threadsEach * Footprint.Scratch;
        long running = job.Sliding is null ? 0 : RunningSums<T>.Bytes(job.Neurons);
        return Footprint.Tables + sessions * (session + running);
    }

    public ISession OpenSession(int threads) => new CpuSession<T>(job, kernels, OpenRunner, threads);

    public WindowSums OpenWindowSums(Window[] windows, bool byNeuron, int threads) =>
        new WindowSums<T>(job, kernels, windows, byNeuron, threads);

    public ISurrogateCounter OpenCounter(int threads)
    {
        var single = this as CpuBackend<float> ?? singleTwin.Value;
        return new CpuCounter(job, single.kernels, single.OpenRunner, threads);
    }

    public void Dispose()
    {
        if (plan.IsValueCreated)
        {
            plan.Value.Dispose();
        }

        if (singleTwin.IsValueCreated)
        {
            singleTwin.Value.Dispose();
        }
    }

    public RowRunner<T> OpenRunner(ThreadTeam team) => new(plan.Value, Footprint, job.Neurons, team, PicksColumns ? job.Chosen : null);
}
