using System.Reflection;
using ILGPU;

namespace Helix.Gpu.Kernels.Device;

/// <summary>How the device kernels must be compiled, and the list of them.</summary>
internal static class DeviceContext
{
    /// <summary>Everything is inlined, which is also what lets ILGPU tell shared memory from global in OpenCL C.</summary>
    public static Context Create() =>
        Context.Create(builder => builder.WithLocalBarrier().Inlining(InliningMode.Aggressive).Optimize(OptimizationLevel.O2));

    public static MethodInfo[] Kernels<T>()
        where T : unmanaged, IDeviceComplex<T> =>
        MethodsOf(
            ExactSums.Scatter<T>, ExactSums.Finish<T>, DirectKernel.Run<T>, FftKernel.Run<T>, MixedFftKernel.Run<T>, FftKernel.Pick<T>);

    /// <summary>The kernels that exist in single precision alone.</summary>
    public static MethodInfo[] SingleKernels() => MethodsOf(
        DrawnRows.Transform, DrawnRows.TransformMixed, SurrogateKernel.DrawSpikes,
        SurrogateKernel.Count, GramTiles.Run);

    private static MethodInfo[] MethodsOf(params Delegate[] kernels) => Array.ConvertAll(kernels, kernel => kernel.Method);
}
