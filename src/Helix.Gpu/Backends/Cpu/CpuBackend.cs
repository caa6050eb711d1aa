using Helix.Gpu.Kernels.Simd;
using Helix.Gpu.Kernels.Simd.Fft;

namespace Helix.Gpu.Backends.Cpu;

/// <summary>Makes the SIMD back end for a job's precision and the processor's width.</summary>
internal static class CpuBackend
{
    public static IBackend Create(TransformJob job, int? simdBits) => job.Precision == Precision.Single
        ? new CpuBackend<float>(job, SimdKernels<float>.Of(simdBits))
        : new CpuBackend<double>(job, SimdKernels<double>.Of(simdBits));
}

/// <summary>Phasors are scattered to neuron sums, which an FFT or a few dot products turn into helices.</summary>
internal sealed unsafe class CpuBackend<T> : IBackend
    where T : unmanaged
{
    // In the units of FftCosts, for each neuron and for each helix.
    private const double DirectCostPerNeuron = 3.5, DirectCostPerHelix = 1500;

    // Both small enough that a batch goes from the reader to the writer without leaving the cache.
    private const int BatchSpikes = 1 << 17, BatchRowBytes = 1 << 19;

    private readonly TransformJob job;
    private readonly SimdKernels<T> kernels;
    private readonly FftDesign design;
    private readonly Lazy<RowTransform<T>> plan;

    public CpuBackend(TransformJob job, SimdKernels<T> kernels)
    {
        this.job = job;
        this.kernels = kernels;
        Device = $"cpu ({8 * sizeof(T) * kernels.Lanes}-bit SIMD)";
        design = FftDesign.For(job.Neurons);
        bool directIsCheaper = job.Chosen is not null && job.Columns * (DirectCostPerNeuron * job.Neurons + DirectCostPerHelix) < design.Cost;
        Kernel = job.Kernel != TransformKernel.Auto ? job.Kernel : directIsCheaper ? TransformKernel.Direct : TransformKernel.Fft;
        plan = new(() => Kernel == TransformKernel.Direct ? kernels.Direct(job.Neurons, job.Helices()) : kernels.Fft(design));
    }

    public string Device { get; }

    public TransformKernel Kernel { get; }

    public BatchShape Preferred => new((int)Math.Clamp(BatchRowBytes / job.RowBytes, RowsAtOnce, 4096), BatchSpikes, RowsAtOnce);

    private int RowsAtOnce => Kernel == TransformKernel.Direct || design.IsSplit ? 1 : kernels.Lanes;

    private RowFootprint Footprint =>
        Kernel == TransformKernel.Direct ? new((long)job.Neurons * job.ComplexBytes, 0, 0) : design.Footprint(job.ComplexBytes);

    private bool PicksColumns => Kernel == TransformKernel.Fft && job.Chosen is not null;

    public long HostBytes(int sessions, int threadsEach)
    {
        int rows = TrialSummer<T>.Accumulators(threadsEach) + RowsAtOnce * (PicksColumns ? 2 : 1);
        long session = rows * RowBuffers<T>.Stride(job.Neurons) * job.ComplexBytes + Footprint.Shared + threadsEach * Footprint.Scratch;
        return Footprint.Tables + sessions * session;
    }

    public ISession OpenSession(int threads) => new CpuSession<T>(job, kernels, plan.Value, Footprint, PicksColumns, threads);

    public void Dispose()
    {
        if (plan.IsValueCreated)
        {
            plan.Value.Dispose();
        }
    }
}
