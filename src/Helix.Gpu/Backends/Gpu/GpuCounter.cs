using Helix.Gpu.Kernels.Device;
using Helix.Gpu.Kernels.Numerics;
using Helix.Gpu.Messages;
using Helix.Gpu.Planning;
using Helix.Gpu.Surrogates;
using ILGPU;
using ILGPU.Runtime;

namespace Helix.Gpu.Backends.Gpu;

/// <summary>Surrogates on a device: one trial's sums or bins, or a label's donors, go up, and only counts and maxima come down.</summary>
internal sealed unsafe class GpuCounter(TransformJob job, GpuStream stream, GpuFft<DeviceSingle> fft) : ISurrogateCounter
{
    private const long DeviceBytes = 128 * ByteSize.MiB, SpikesPerLaunch = 1 << 24;

    private int rowsAtOnce = (int)Math.Clamp(DeviceBytes / (fft.RowBytes + 8L * job.Columns), 1, 1 << 14);

    /// <summary>Fills some rows of values, or of exact sums, and says where the FFT starts.</summary>
    private delegate (ArrayView<int> Sums, int Steps) Draw(SurrogateLaunch launch, int rows, ArrayView<DeviceSingle> values);

    public void Count(TrialNull trial, int first, ReadOnlySpan<float> thresholds, Span<int> counts, Span<float> maxima) =>
        Count(() => Upload(trial), Launch(trial.Key, first), thresholds, counts, maxima);

    public void Count(Donors donors, int first, ReadOnlySpan<float> thresholds, Span<int> counts, Span<float> maxima) =>
        Count(() => Upload(donors), Launch(donors.Key, first), thresholds, counts, maxima);

    public void Dispose() => stream.Dispose();

    private SurrogateLaunch Launch(long key, int first) =>
        new() { TrialKey = key, FirstSurrogate = first, Neurons = job.Neurons, LogLength = fft.LogLength };

    private void Count(Func<Draw> upload, SurrogateLaunch launch, ReadOnlySpan<float> thresholds, Span<int> counts, Span<float> maxima)
    {
        int[] reached = new int[counts.Length];
        fixed (float* limit = thresholds, largest = maxima)
        {
            // A lambda cannot capture a fixed pointer.
            nint limits = (nint)limit, results = (nint)largest;
            int count = maxima.Length;
            stream.RunHalving(ref rowsAtOnce, rows => Count(upload(), launch, rows, (float*)limits, reached, new((float*)results, count)));
        }

        for (int at = 0; at < reached.Length; at++)
        {
            counts[at] += reached[at];
        }
    }

    private void Count(Draw draw, SurrogateLaunch launch, int most, float* thresholds, Span<int> counts, Span<float> maxima)
    {
        var device = stream.Device;
        int columns = job.Columns;
        var limits = stream.Upload("thresholds", thresholds, counts.Length);
        var tallies = stream.Buffer<int>("counts", counts.Length);
        var largest = stream.Buffer<float>("maxima", maxima.Length);
        tallies.MemSetToZero(stream.Queue);
        for (int done = 0; done < maxima.Length; done += most, launch.FirstSurrogate += most)
        {
            int rows = Math.Min(most, maxima.Length - done);
            var values = stream.Buffer<DeviceSingle>("results", (long)rows * job.Neurons);
            var (sums, steps) = draw(launch, rows, values);
            fft.Run(stream, sums, values, rows, steps);
            values = GpuHelices.Pick(stream, job, values, rows);
            var groups = new Index2D((counts.Length - 1) / device.GroupSize + 1, (rows - 1) / SurrogateKernel.RowsPerThread + 1);
            device.Launch(stream.Queue, SurrogateKernel.Count, groups, values, limits, tallies, columns, rows);
            device.Launch(stream.Queue, SurrogateKernel.Largest, new(rows, 1), values, largest, columns, done);
        }

        fixed (int* found = counts)
        fixed (float* results = maxima)
        {
            stream.Download(tallies, found);
            stream.Download(largest, results);
        }
    }

    private Draw Upload(Donors donors)
    {
        var uploaded = stream.Upload("observed", (DeviceSingle*)donors.Row(0), (long)donors.Count * job.Neurons);
        return (launch, rows, values) =>
        {
            var groups = new Index2D(GpuDevice.Stretches(job.Neurons), rows);
            stream.Device.Launch(stream.Queue, SurrogateKernel.DrawDonors, groups, uploaded, values, launch, donors.Count);
            return (stream.Buffer<int>("sums", 0), FftSteps.FromValues);
        };
    }

    private Draw Upload(TrialNull trial)
    {
        if (trial.Null is NullModel.Shift or NullModel.Relabel)
        {
            var observed = stream.Upload("observed", (DeviceSingle*)trial.Sums, job.Neurons);
            return (launch, rows, values) =>
            {
                launch.Way = trial.Null == NullModel.Shift ? 0 : SurrogateRandom.Side(job.Neurons);
                var groups = new Index2D(GpuDevice.Stretches(job.Neurons), rows);
                stream.Device.Launch(stream.Queue, SurrogateKernel.DrawSums, groups, observed, values, launch);
                return (stream.Buffer<int>("sums", 0), FftSteps.FromValues);
            };
        }

        var bins =
            trial.Null == NullModel.Jitter ? stream.Upload("bins", (long*)trial.Bins, 3L * trial.Spikes) : stream.Buffer<long>("bins", 0);
        return (launch, rows, _) =>
        {
            var sums = stream.Buffer<int>("sums", (long)rows * job.Neurons * ExactSums.WordsPerSlot<DeviceSingle>());
            DrawSpikes(trial, launch, rows, bins, sums);
            return (sums, FftSteps.FromSums);
        };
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
