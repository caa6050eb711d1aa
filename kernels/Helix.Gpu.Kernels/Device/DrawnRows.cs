using Helix.Gpu.Kernels.Numerics;
using ILGPU;

namespace Helix.Gpu.Kernels.Device;

/// <summary>A round of surrogates of neuron sums. The FFT draws each value as it loads it, so none is stored untransformed.</summary>
internal readonly struct DrawnRows(ArrayView<long> trials, ArrayView<DeviceSingle> sums, SurrogateLaunch launch) : IRowSource<DeviceSingle>
{
    /// <summary>Kernel: the first launch of <see cref="FftKernel"/>.</summary>
    public static void Transform(
        ArrayView<long> trials, ArrayView<DeviceSingle> sums, SurrogateLaunch launch,
        ArrayView<DeviceSingle> work, ArrayView<DeviceSingle> results, ArrayView<DeviceSingle> tables, DeviceSingle scale, FftStage stage) =>
        FftKernel.RunOn(new DrawnRows(trials, sums, launch), work, results, tables, scale, stage);

    /// <summary>Kernel: the first launch of <see cref="MixedFftKernel"/>.</summary>
    public static void TransformMixed(
        ArrayView<long> trials, ArrayView<DeviceSingle> sums, SurrogateLaunch launch,
        ArrayView<DeviceSingle> work, ArrayView<DeviceSingle> results, ArrayView<DeviceSingle> tables, DeviceSingle scale, MixedStage stage) =>
        MixedFftKernel.RunOn(new DrawnRows(trials, sums, launch), work, results, tables, scale, stage);

    /// <summary>A neuron's sum turned by a random angle, another neuron's sum, or a random donor's.</summary>
    public DeviceSingle At(int row, int slot)
    {
        int neurons = launch.Neurons;
        int neuron = FftStage.NeuronAt(slot, neurons, launch.LogLength);
        if (row == 0)
        {
            return SurrogateKernel.ProbeAt(neuron, launch);
        }

        long key = SurrogateKernel.KeyOfRow(row, trials, launch);
        if (launch.Donors > 0)
        {
            long donor = SurrogateRandom.Below(key, neuron, launch.Donors);
            return sums[donor * neurons + neuron];
        }

        int first = SurrogateKernel.TrialOfRow(row, launch) * neurons;
        return launch.Way == 0
            ? sums[first + neuron].Times(default(DeviceSingle).OfTurns((long)SurrogateRandom.Bits(key, neuron) << 32))
            : sums[first + SurrogateRandom.Permute(key, neuron, neurons, launch.Way)];
    }
}
