using Helix.Gpu.Kernels.Device;
using Helix.Gpu.Kernels.Spikes;
using Helix.Gpu.Orchestration;
using Helix.Gpu.Planning;
using static Helix.Gpu.Kernels.Jit.Compile;

namespace Helix.Gpu.Backends.Gpu;

/// <summary>Prepares spikes for a device. Times become fixed-point turns here, so the device needs no float64 for them.</summary>
internal static unsafe class SpikePacker
{
    /// <summary>Packs the spikes inside the window, and returns their number; −1 if one has no position in 1..N.</summary>
    /// <param name="spikes">Some of one trial's.</param>
    /// <param name="window">The trial's.</param>
    /// <param name="job">Gives N, the harmonic and the precision.</param>
    /// <param name="slots">The trial's first slot and the FFT's log length; null keeps the positions.</param>
    /// <param name="target">Room for all the spikes.</param>
    [MethodImpl(Hot)]
    public static int Pack(SpikeSpan spikes, Window window, TransformJob job, (int First, int LogLength)? slots, int* target)
    {
        int words = job.Precision == Precision.Single ? 2 : 3, neurons = job.Neurons, kept = 0;
        double harmonic = job.Harmonic;
        for (int spike = 0; spike < spikes.Count; spike++)
        {
            if (!window.Contains(spikes.Times[spike]))
            {
                continue;
            }

            int position = spikes.Positions[spike];
            if ((uint)(position - 1) >= (uint)neurons)
            {
                return -1;
            }

            double phase = (spikes.Times[spike] - window.Start) / window.Length;
            long turns = double.ConvertToIntegerNative<long>(Math.FusedMultiplyAdd(phase, harmonic, -Math.Round(phase * harmonic)) * (1L << 62)) << 2;
            target[0] = slots is var (first, logLength) ? first + FftStage.SlotOf(position, neurons, logLength) : position;
            target[words - 1] = (int)turns;
            target[1] = (int)(turns >> 32);
            target += words;
            kept++;
        }

        return kept;
    }
}
