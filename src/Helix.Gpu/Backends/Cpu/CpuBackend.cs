using Helix.Gpu.Kernels.Simd;
using Helix.Gpu.Kernels.Simd.Fft;
using Helix.Gpu.Kernels.Simd.Lanes;

namespace Helix.Gpu.Backends.Cpu;

/// <summary>Makes the SIMD back end for a job's precision and the processor's width.</summary>
internal sealed class CpuBackend(TransformJob job) : ISimdFactory<IBackend>
{
    public static IBackend Create(TransformJob job, int? simdBits) => SimdWidth.Create(simdBits, job.Precision, new CpuBackend(job));

    IBackend ISimdFactory<IBackend>.Create<TW, T>() => new CpuBackend<TW, T>(job);
}

/// <summary>Phasors are scattered to neuron sums, which an FFT or a few dot products turn into helices.</summary>
internal sealed unsafe class CpuBackend<TW, T> : IBackend
    where TW : unmanaged, IWidth<TW>
    where T : unmanaged
{
    // In the units of FftCosts, for each neuron and for each helix.
    private const double DirectCostPerNeuron = 3.5, DirectCostPerHelix = 1500;

    // Both small enough that a batch goes from the reader to the writer without leaving the cache.
    private const int BatchSpikes = 1 << 17, BatchRowBytes = 1 << 19;

    private readonly TransformJob job;
    private readonly FftDesign design;
    private readonly Lazy<RowTransform<T>> plan;

    public CpuBackend(TransformJob job)
    {
        this.job = job;
        design = FftDesign.For(job.Neurons);
        bool directIsCheaper = job.Chosen is not null && job.Columns * (DirectCostPerNeuron * job.Neurons + DirectCostPerHelix) < design.Cost;
        Kernel = job.Kernel != TransformKernel.Auto ? job.Kernel : directIsCheaper ? TransformKernel.Direct : TransformKernel.Fft;
        plan = new(() => Kernel == TransformKernel.Direct ? new DirectRows<TW, T>(job.Neurons, job.Helices()) : FftRows<TW, T>.Create(design));
    }

    public string Device => $"cpu ({8 * sizeof(TW)}-bit SIMD)";

    public TransformKernel Kernel { get; }

    public BatchShape Preferred => new((int)Math.Clamp(BatchRowBytes / job.RowBytes, RowsAtOnce, 4096), BatchSpikes, RowsAtOnce);

    private int RowsAtOnce => Kernel == TransformKernel.Direct || design.IsSplit ? 1 : ComplexLanes<TW, T>.Count;

    private RowFootprint Footprint =>
        Kernel == TransformKernel.Direct ? new((long)job.Neurons * job.ComplexBytes, 0, 0) : design.Footprint(job.ComplexBytes);

    private bool PicksColumns => Kernel == TransformKernel.Fft && job.Chosen is not null;

    public long HostBytes(int sessions, int threadsEach)
    {
        int rows = TrialSummer<TW, T>.Accumulators(threadsEach) + RowsAtOnce * (PicksColumns ? 2 : 1);
        long session = rows * RowBuffers<T>.Stride(job.Neurons) * job.ComplexBytes + Footprint.Shared + threadsEach * Footprint.Scratch;
        return Footprint.Tables + sessions * session;
    }

    public ISession OpenSession(int threads) => new CpuSession<TW, T>(job, plan.Value, Footprint, PicksColumns, threads);

    public void Dispose()
    {
        if (plan.IsValueCreated)
        {
            plan.Value.Dispose();
        }
    }
}
