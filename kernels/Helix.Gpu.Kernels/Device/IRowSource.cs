using ILGPU;

namespace Helix.Gpu.Kernels.Device;

/// <summary>What an FFT's first launch loads.</summary>
internal interface IRowSource<T>
    where T : unmanaged, IDeviceComplex<T>
{
    /// <summary>The value at a slot of a row; see <see cref="FftStage.SlotOf"/>.</summary>
    T At(int row, int slot);
}

/// <summary>Rows in device memory: exact sums, or values.</summary>
internal readonly struct StoredRows<T>(ArrayView<int> sums, ArrayView<T> values, int neurons, int steps) : IRowSource<T>
    where T : unmanaged, IDeviceComplex<T>
{
    public T At(int row, int slot)
    {
        int at = row * neurons + slot;
        return (steps & FftSteps.FromSums) != 0 ? default(T).OfSums(sums, at) : values[at];
    }
}
