[module: SkipLocalsInit]

namespace Helix.Gpu.Kernels.Jit;

/// <summary>How the JIT should treat a method.</summary>
internal static class Compile
{
    public const MethodImplOptions Inline = MethodImplOptions.AggressiveInlining;

    /// <summary>Optimised from the first call: most jobs end before tiered compilation would get to it.</summary>
    public const MethodImplOptions Hot = MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining;
}
