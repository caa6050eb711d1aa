using System.Runtime.Intrinsics;
using Helix.Gpu.Kernels.Simd.Lanes;

namespace Helix.Gpu.Backends.Cpu;

/// <summary>Something to make once the SIMD width and the precision are known as types.</summary>
internal interface ISimdFactory<out TResult>
{
    TResult Create<TW, T>()
        where TW : unmanaged, IWidth<TW>
        where T : unmanaged;
}

/// <summary>Chooses among the 128, 256 and 512-bit builds of the kernels.</summary>
internal static class SimdWidth
{
    public static int Best => Vector512.IsHardwareAccelerated ? 512 : Vector256.IsHardwareAccelerated ? 256 : 128;

    public static TResult Create<TResult>(int? bits, Precision precision, ISimdFactory<TResult> factory) =>
        precision == Precision.Single ? Create<TResult, float>(bits, factory) : Create<TResult, double>(bits, factory);

    public static TResult Create<TResult, T>(int? bits, ISimdFactory<TResult> factory)
        where T : unmanaged => (bits ?? Best) switch
        {
            512 => factory.Create<W512, T>(),
            256 => factory.Create<W256, T>(),
            _ => factory.Create<W128, T>(),
        };
}
