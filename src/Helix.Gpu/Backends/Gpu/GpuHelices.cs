using Helix.Gpu.Kernels.Device;
using Helix.Gpu.Planning;
using ILGPU;
using ILGPU.Runtime;

namespace Helix.Gpu.Backends.Gpu;

/// <summary>A job's chosen helices on the device.</summary>
internal static class GpuHelices
{
    /// <summary>For each helix, k mod N and ⌊2³²·(k mod N)/N⌋.</summary>
    public static ArrayView<int> Table(GpuStream stream, TransformJob job) => stream.Constant("helices", () =>
        [.. job.Helices().Select(helix => helix % job.Neurons).SelectMany(k => new[] { k, (int)(((long)k << 32) / job.Neurons) })]);

    /// <summary>Queues taking the job's helices out of whole rows, if it has chosen some.</summary>
    public static ArrayView<T> Pick<T>(GpuStream stream, TransformJob job, ArrayView<T> whole, int rows)
        where T : unmanaged, IDeviceComplex<T>
    {
        if (job.Chosen is null)
        {
            return whole;
        }

        var chosen = stream.Buffer<T>("chosen", (long)rows * job.Columns);
        var helices = Table(stream, job);
        int count = chosen.IntLength;

        // NaN, so that a lost launch cannot leave an earlier batch's values, which would look right.
        chosen.MemSet(stream.Queue, byte.MaxValue);
        stream.Device.LaunchOver(stream.Queue, FftKernel.Pick<T>, count, whole, helices, chosen, job.Neurons, job.Columns, count);
        return chosen;
    }
}
