using Helix.Gpu.Kernels.Device;
using Helix.Gpu.Kernels.Numerics;
using Helix.Gpu.Messages;
using Helix.Gpu.Planning;
using Helix.Gpu.Surrogates;
using Helix.Gpu.Verification;
using ILGPU;
using ILGPU.Runtime;

namespace Helix.Gpu.Backends.Gpu;

/// <summary>
/// Surrogates on a device: some trials' sums or bins, or a label's donors, go up, and only counts and maxima come down.
/// A round of launches draws, transforms and counts. A lost launch would leave an earlier round's values, which look right, so
/// each round carries a probe: see <see cref="SurrogateKernel"/>.
/// </summary>
internal sealed unsafe class GpuCounter(TransformJob job, GpuStream stream, GpuFft<DeviceSingle> fft) : ISurrogateCounter, IGroupCounter
{
    private const long DeviceBytes = 128 * ByteSize.MiB;
    private const int SpikesPerLaunch = 1 << 24, ProbeHeights = 251;

    // On the probe's squares: far above the FFT's error, and below the step from one height to the next.
    private const double ProbeSlack = 1e-3;

    // Shared, as a new buffer may hold what another stream left.
    private static uint roundsBegun;

    private int rowsAtOnce = (int)Math.Clamp(DeviceBytes / fft.RowBytes, 1, 1 << 14);

    public void Count(TrialNull trial, int first, ReadOnlySpan<float> thresholds, Span<int> counts, Span<float> maxima) =>
        Count(Describe(trial.Null, [trial.Key], [trial.Spikes], first), trial.Source, thresholds, counts, maxima);

    public void Count(TrialGroup trials, Span<int> counts, Span<float> maxima) =>
        Count(Describe(job.Surrogates!.Null, trials.Keys, trials.SpikeEnds, 0), trials.Sources, trials.Thresholds, counts, maxima);

    public void Count(Donors donors, int first, ReadOnlySpan<float> thresholds, Span<int> counts, Span<float> maxima)
    {
        HostRange source = new((nint)donors.Row(0), (long)donors.Count * job.Neurons * sizeof(DeviceSingle));
        Count(new Call(NullModel.Trials, [donors.Key], 1, first, donors.Count, 0), source, thresholds, counts, maxima);
    }

    public void Dispose() => stream.Dispose();

    private Call Describe(NullModel model, ReadOnlySpan<long> keys, ReadOnlySpan<long> spikeEnds, int first)
    {
        if (model is NullModel.Shift or NullModel.Relabel)
        {
            return new(model, [.. keys], keys.Length, first, model == NullModel.Shift ? 0 : SurrogateRandom.Side(job.Neurons), 0);
        }

        long mostSpikes = spikeEnds[0];
        for (int trial = 1; trial < spikeEnds.Length; trial++)
        {
            mostSpikes = Math.Max(mostSpikes, spikeEnds[trial] - spikeEnds[trial - 1]);
        }

        int uniform = job.Harmonic > 0 ? SurrogateKernel.Uniform : SurrogateKernel.UniformCounts;
        int way = model == NullModel.Jitter ? SurrogateKernel.Jittered : uniform;
        return new(model, [.. keys, 0, .. spikeEnds], keys.Length, first, way, (int)mostSpikes);
    }

    private void Count(Call call, ReadOnlySpan<long> source, ReadOnlySpan<float> thresholds, Span<int> counts, Span<float> maxima)
    {
        fixed (long* first = source)
        {
            Count(call, new HostRange((nint)first, (long)source.Length * sizeof(long)), thresholds, counts, maxima);
        }
    }

    private void Count(Call call, HostRange source, ReadOnlySpan<float> thresholds, Span<int> counts, Span<float> maxima)
    {
        // The counts, then the maxima with their bits inverted.
        int[] results = new int[counts.Length + maxima.Length];
        int countsLength = counts.Length;
        fixed (float* first = thresholds)
        {
            HostRange limits = new((nint)first, (long)countsLength * sizeof(float));
            stream.RunHalving(ref rowsAtOnce, rows =>
                Count(call, SurrogateInputs.Upload(stream, call.Table, source, limits), rows, countsLength, results));
        }

        for (int at = 0; at < maxima.Length; at++)
        {
            maxima[at] = BitConverter.Int32BitsToSingle(~results[countsLength + at]);
            if (maxima[at] is not (>= 0 and < SurrogateKernel.Spoiled))
            {
                Verifier.Require(double.NaN, ProbeSlack, stream.Device.Label, "the probe that goes with its surrogates");
            }
        }

        for (int at = 0; at < counts.Length; at++)
        {
            counts[at] += results[at];
        }
    }

    private void Count(Call call, SurrogateInputs inputs, int mostRows, int countsLength, int[] results)
    {
        var tallies = stream.Buffer<int>("tallies", results.Length);
        tallies.MemSetToZero(stream.Queue);
        var maxima = tallies.SubView(countsLength);

        // A round is some whole trials, or a part of one.
        int surrogates = maxima.IntLength / call.Trials;
        int rows = Math.Clamp(SpikesPerLaunch / Math.Max(call.MostSpikes, 1), 1, mostRows);
        int trialsEach = Math.Max(rows / surrogates, 1);
        var launch = new SurrogateLaunch
        {
            Neurons = job.Neurons,
            LogLength = fft.LogLength,
            Way = call.Way,
            Donors = call.Null == NullModel.Trials ? call.Way : 0,
            AllTrials = call.Trials,
            Columns = job.Columns,
            HasChosen = job.Chosen is null ? 0 : 1,
            ThresholdsEach = countsLength / call.Trials,
        };
        for (; launch.FirstTrial < call.Trials; launch.FirstTrial += trialsEach)
        {
            launch.Trials = Math.Min(trialsEach, call.Trials - launch.FirstTrial);
            for (int done = 0; done < surrogates; done += rows)
            {
                launch.FirstSurrogate = call.FirstSurrogate + done;
                launch.Surrogates = Math.Min(rows, surrogates - done);
                Round(call, inputs, launch, tallies, maxima.SubView(launch.FirstTrial * surrogates + done));
            }
        }

        fixed (int* target = results)
        {
            stream.Download(tallies, target);
        }
    }

    private void Round(Call call, SurrogateInputs inputs, SurrogateLaunch launch, ArrayView<int> counts, ArrayView<int> maxima)
    {
        int surrogates = launch.Trials * launch.Surrogates, rows = surrogates + 1;
        launch.Probe = 0.5f + 0.5f * (Interlocked.Increment(ref roundsBegun) % ProbeHeights) / ProbeHeights;
        bool drawsSpikes = call.Null is not (NullModel.Shift or NullModel.Relabel or NullModel.Trials);
        var values = stream.Buffer<DeviceSingle>("results", (long)rows * job.Neurons);
        var sums = stream.Buffer<int>("sums", drawsSpikes ? values.Length * ExactSums.WordsPerSlot<DeviceSingle>() : 0);
        int draws = drawsSpikes ? DrawSpikes(call, inputs, launch, rows, sums) : 1;
        var draw = drawsSpikes ? null : new SurrogateDraw(inputs.Trials, inputs.Source.Cast<DeviceSingle>(), launch);
        fft.Run(stream, sums, values, rows, drawsSpikes ? FftSteps.FromSums : FftSteps.FromValues, draw);

        double square = Math.Pow((double)draws * launch.Probe / job.Neurons, 2);
        launch.LeastProbeBits = BitConverter.SingleToInt32Bits((float)(square * (1 - ProbeSlack)));
        launch.MostProbeBits = BitConverter.SingleToInt32Bits((float)(square * (1 + ProbeSlack)));
        launch.GroupsPerSlab = (launch.Trials * launch.ThresholdsEach - 1) / stream.Device.GroupSize + 1;
        int slabs = (launch.Surrogates - 1) / SurrogateKernel.RowsPerThread + 1;
        var groups = new Index2D(Math.Max(launch.GroupsPerSlab * slabs, surrogates), 1);
        var helices = job.Chosen is null ? stream.Buffer<int>("no helices", 0) : GpuHelices.Table(stream, job);
        stream.Device.Launch(stream.Queue, SurrogateKernel.Count, groups, values, helices, inputs.Thresholds, counts, maxima, launch);
    }

    /// <summary>Returns how many launches added to the probe: 32 at most, so that the lack of one shows.</summary>
    private int DrawSpikes(Call call, SurrogateInputs inputs, SurrogateLaunch launch, int rows, ArrayView<int> sums)
    {
        sums.MemSetToZero(stream.Queue);
        int launches = 0;
        for (int end = Math.Max(call.MostSpikes, 1); launch.FirstSpike < end; launch.FirstSpike += SpikesPerLaunch, launches++)
        {
            var groups = new Index2D(GpuDevice.Stretches(Math.Min(SpikesPerLaunch, end - launch.FirstSpike)), rows);
            stream.Device.Launch(stream.Queue, SurrogateKernel.DrawSpikes, groups, inputs.Trials, inputs.Source, sums, launch);
        }

        return launches;
    }

    /// <summary>What to draw. The table becomes <see cref="SurrogateInputs.Trials"/>, and the way is the launches'.</summary>
    private readonly record struct Call(NullModel Null, long[] Table, int Trials, int FirstSurrogate, int Way, int MostSpikes);
}
