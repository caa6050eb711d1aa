using Helix.Gpu.Kernels.Device;
using Helix.Gpu.Kernels.Numerics;
using Helix.Gpu.Messages;
using Helix.Gpu.Planning;
using Helix.Gpu.Surrogates;
using ILGPU;
using ILGPU.Runtime;

namespace Helix.Gpu.Backends.Gpu;

/// <summary>Surrogates on a device: one trial's sums or bins go up, and only counts and maxima come down.</summary>
internal sealed unsafe class GpuCounter(TransformJob job, GpuStream stream, GpuFft<DeviceSingle> fft) : ISurrogateCounter
{
    private const long DeviceBytes = 128 * ByteSize.MiB, SpikesPerLaunch = 1 << 24;

    private int rowsAtOnce = (int)Math.Clamp(DeviceBytes / (fft.RowBytes + 8L * job.Columns), 1, 1 << 14);

    public void Count(TrialNull trial, int first, ReadOnlySpan<float> thresholds, Span<int> counts, Span<float> maxima)
    {
        int[] reached = new int[counts.Length];
        fixed (float* limit = thresholds, largest = maxima)
        fixed (int* found = reached)
        {
            // A lambda cannot capture a fixed pointer.
            nint limits = (nint)limit, results = (nint)largest, totals = (nint)found;
            int count = maxima.Length;
            stream.RunHalving(ref rowsAtOnce, rows => Count(trial, first, count, rows, (float*)limits, (int*)totals, (float*)results));
        }

        for (int column = 0; column < reached.Length; column++)
        {
            counts[column] += reached[column];
        }
    }

    public void Dispose() => stream.Dispose();

    private void Count(TrialNull trial, int first, int count, int most, float* thresholds, int* counts, float* maxima)
    {
        var device = stream.Device;
        int columns = job.Columns;
        bool fromSums = trial.Null is NullModel.Shift or NullModel.Relabel;
        var limits = stream.Upload("thresholds", thresholds, columns);
        var observed = stream.Upload("observed", (DeviceSingle*)trial.Sums, fromSums ? job.Neurons : 0);
        var bins = trial.Null == NullModel.Jitter ? stream.Upload("bins", (long*)trial.Bins, 3L * trial.Spikes) : stream.Buffer<long>("bins", 0);
        var tallies = stream.Buffer<int>("counts", columns);
        var largest = stream.Buffer<float>("maxima", count);
        tallies.MemSetToZero(stream.Queue);
        for (int done = 0; done < count; done += most)
        {
            int rows = Math.Min(most, count - done);
            var launch = new SurrogateLaunch { TrialKey = trial.Key, FirstSurrogate = first + done, Neurons = job.Neurons, LogLength = fft.LogLength };
            var values = stream.Buffer<DeviceSingle>("results", (long)rows * job.Neurons);
            var sums = stream.Buffer<int>("sums", fromSums ? 0 : (long)rows * job.Neurons * ExactSums.WordsPerSlot<DeviceSingle>());
            if (fromSums)
            {
                launch.Way = trial.Null == NullModel.Shift ? 0 : SurrogateRandom.Side(job.Neurons);
                device.Launch(stream.Queue, SurrogateKernel.DrawSums, new(GpuDevice.Stretches(job.Neurons), rows), observed, values, launch);
            }
            else
            {
                DrawSpikes(trial, launch, rows, bins, sums);
            }

            fft.Run(stream, sums, values, rows, fromSums ? FftSteps.FromValues : FftSteps.FromSums);
            values = GpuHelices.Pick(stream, job, values, rows);
            var groups = new Index2D((columns - 1) / device.GroupSize + 1, (rows - 1) / SurrogateKernel.RowsPerThread + 1);
            device.Launch(stream.Queue, SurrogateKernel.Count, groups, values, limits, tallies, columns, rows);
            device.Launch(stream.Queue, SurrogateKernel.Largest, new(rows, 1), values, largest, columns, done);
        }

        stream.Download(tallies, counts);
        stream.Download(largest, maxima);
    }

    private void DrawSpikes(TrialNull trial, SurrogateLaunch launch, int rows, ArrayView<long> bins, ArrayView<int> sums)
    {
        sums.MemSetToZero(stream.Queue);
        int uniform = trial.HasPhases ? SurrogateKernel.Uniform : SurrogateKernel.UniformCounts;
        launch.Way = trial.Null == NullModel.Jitter ? SurrogateKernel.Jittered : uniform;
        for (; launch.FirstSpike < trial.Spikes; launch.FirstSpike = launch.EndSpike)
        {
            launch.EndSpike = (int)Math.Min(launch.FirstSpike + SpikesPerLaunch / rows, trial.Spikes);
            var groups = new Index2D(GpuDevice.Stretches(launch.EndSpike - launch.FirstSpike), rows);
            stream.Device.Launch(stream.Queue, SurrogateKernel.DrawSpikes, groups, bins, sums, launch);
        }
    }
}
