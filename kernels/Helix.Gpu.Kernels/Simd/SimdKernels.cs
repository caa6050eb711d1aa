using System.Runtime.Intrinsics;
using Helix.Gpu.Kernels.Simd.Fft;
using Helix.Gpu.Kernels.Simd.Lanes;

namespace Helix.Gpu.Kernels.Simd;

/// <summary>The CPU kernels at one SIMD width, for float or double. Callers need not know the width.</summary>
internal abstract class SimdKernels<T>
    where T : unmanaged
{
    /// <summary>Numbers in a register.</summary>
    public abstract int Lanes { get; }

    public int Bits => 8 * Unsafe.SizeOf<T>() * Lanes;

    /// <summary>Null takes the widest that the processor runs well.</summary>
    public static SimdKernels<T> Of(int? bits) => (bits ?? (Vector512.IsHardwareAccelerated ? 512 : Vector256.IsHardwareAccelerated ? 256 : 128)) switch
    {
        512 => Of512(),
        256 => Of256(),
        _ => Of128(),
    };

    public abstract NeuronSums<T> Sums(int neurons);

    public abstract RunningSums<T> Running(int neurons);

    public abstract RowTransform<T> Direct(int neurons, int[] helices);

    public abstract RowTransform<T> Fft(FftDesign design);

    /// <summary>For T = float only.</summary>
    public abstract SurrogateKernels Surrogates();

    /// <summary>For T = float only. Null unless the plan keeps a trial in each lane.</summary>
    public abstract LaneShifts? Shifts(RowTransform<T> plan);

    /// <summary>For T = float only.</summary>
    public abstract CoordinationKernels Coordination();

    /// <summary>For T = float only.</summary>
    public abstract PackKernels Packing();

    /// <summary>For T = float only.</summary>
    public abstract ComponentKernels Components();

    public abstract GramKernel<T> Gram();

    // A method for each width, so that only the chosen one's types are loaded. Returning the exact type would load them all.
#pragma warning disable CA1859
    [MethodImpl(MethodImplOptions.NoInlining)]
    private static SimdKernels<T> Of512() => new At<W512<T>, Complex512<T>>();

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static SimdKernels<T> Of256() => new At<W256<T>, Complex256<T>>();

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static SimdKernels<T> Of128() => new At<W128<T>, Complex128<T>>();
#pragma warning restore CA1859

    private sealed class At<TW, TC> : SimdKernels<T>
        where TW : unmanaged, IWidth<TW>
        where TC : unmanaged, IComplexLanes<TC, T>
    {
        public override int Lanes => TC.Count;

        public override NeuronSums<T> Sums(int neurons) => new VectorSums<TW, T>(neurons);

        public override RunningSums<T> Running(int neurons) => new RunningSums<TW, T>(neurons);

        public override SurrogateKernels Surrogates() => new SurrogateKernels<TW>();

        public override LaneShifts? Shifts(RowTransform<T> plan) => plan is LaneRows<TC, T> inLanes ? new LaneShifts<TW, TC, T>(inLanes) : null;

        public override CoordinationKernels Coordination() => new CoordinationKernels<TW>();

        public override PackKernels Packing() => new PackKernels<TW>();

        public override ComponentKernels Components() => new ComponentKernels<TW>();

        public override GramKernel<T> Gram() => new GramKernel<TC, T>();

        public override RowTransform<T> Direct(int neurons, int[] helices) => new DirectRows<TC, T>(neurons, helices);

        public override RowTransform<T> Fft(FftDesign design) => design switch
        {
            { IsSplit: false } => new LaneRows<TC, T>(design),
            { Method: FftMethod.MixedRadix } => new SplitRows<TC, T>(design),
            _ => new SplitBluesteinRows<TC, T>(design),
        };
    }
}
