using System.Runtime.InteropServices;
using Helix.Gpu.Backends.Gpu;
using Helix.Gpu.Orchestration;
using Helix.Gpu.Planning;
using Helix.Gpu.Surrogates;
using Helix.Gpu.Tests.Support;
using ILGPU.Runtime.OpenCL;

namespace Helix.Gpu.Tests.Devices;

/// <summary>Each launch of each kind of job is lost in turn. The job must fail, or give the same bits.</summary>
public sealed class LostLaunchTests
{
    private const int Surrogates = 5;

    private readonly GpuDevice device;
    private int launches;
    private int lost = -1;
    private long mostBytes = long.MaxValue;

    public LostLaunchTests() => device = new(DeviceCatalog.Find("emulator"), Refuse) { LosesLaunch = () => launches++ == lost };

    [Theory]
    [InlineData(TransformKernel.Fft, false)]
    [InlineData(TransformKernel.Fft, true)]
    [InlineData(TransformKernel.Direct, false)]
    [InlineData(TransformKernel.Direct, true)]
    public void OfATransform(TransformKernel kernel, bool chosen)
    {
        var job = new TransformJob(13, new()) { Kernel = kernel, Chosen = chosen ? [2, 13] : null };
        LoseEach(() => Run(job, VerifyMode.Sample, 40, 30, 50));
    }

    [Theory]
    [InlineData(NullModel.Shift, false)]
    [InlineData(NullModel.Shift, true)]
    [InlineData(NullModel.Relabel, false)]
    [InlineData(NullModel.Jitter, false)]
    [InlineData(NullModel.Uniform, false)]
    public void OfEachNull(NullModel model, bool chosen)
    {
        var job = Job(model) with { Chosen = chosen ? [2, 13] : null };
        LoseEach(() => Run(job, VerifyMode.Sample, 40, 0, 50));
    }

    /// <summary>With no verifier. 4,096 and 1,031 take the FFT in stages.</summary>
    [Theory]
    [InlineData(16)]
    [InlineData(1031)]
    [InlineData(4096)]
    public void OfTheTrialsNull(int neurons)
    {
        var job = new TransformJob(neurons, new());
        using var donors = new Donors(2, neurons, 7);
        var random = new Random(1);
        for (int at = 0; at < 2 * neurons; at++)
        {
            donors.Values(at % 2)[at / 2] = new(random.NextSingle() - 0.5f, random.NextSingle() - 0.5f);
        }

        float[] thresholds = [.. Enumerable.Repeat(0.1f / neurons, neurons)];
        LoseEach(() =>
        {
            using var counter = new SupervisedDonors(job, GpuBackend.Create(job, device), false, new() { Verify = VerifyMode.Off });
            int[] counts = new int[neurons];
            float[] maxima = new float[2];

            // The second call finds the first one's values in its buffers.
            counter.Count(donors, thresholds, counts, maxima.AsSpan(1), null, default);
            counter.Count(donors, thresholds, counts, maxima.AsSpan(0, 1), null, default);
            return [.. counts, .. maxima.Select(BitConverter.SingleToInt32Bits)];
        });
    }

    [Theory]
    [InlineData(NullModel.Shift)]
    [InlineData(NullModel.Relabel)]
    [InlineData(NullModel.Jitter)]
    [InlineData(NullModel.Uniform)]
    public void SmallTrialsShareLaunchesAndRoundsChangeNoBit(NullModel model)
    {
        int[] spikes = [4, 0, 9, 1, 7, 3, 8, 2];
        int[] together = Run(Job(model), VerifyMode.Off, spikes);
        int shared = launches;
        Assert.InRange(shared, 1, 2 * spikes.Length);
        Assert.Equal(together, Run(Job(model), VerifyMode.All, spikes));

        mostBytes = 2000;
        launches = 0;
        Assert.Equal(together, Run(Job(model), VerifyMode.Off, spikes));
        Assert.True(launches > shared);
    }

    private static TransformJob Job(NullModel model) => new(13, new()) { Surrogates = new(model, Surrogates, 0, 0.05) };

    private void Refuse(DeviceCall call, long bytes)
    {
        // Only the rows of a round are refused, not the transform's buffer of spikes.
        if (call == DeviceCall.Allocate && bytes > mostBytes && bytes < 32_768)
        {
            throw new CLException(CLError.CL_MEM_OBJECT_ALLOCATION_FAILURE);
        }
    }

    private void LoseEach(Func<int[]> run)
    {
        int[] expected = run();
        int failures = 0, all = launches;
        for (lost = 0; lost < all; lost++)
        {
            launches = 0;
            try
            {
                Assert.Equal(expected, run());
            }
            catch (HelixDeviceException failure)
            {
                Assert.Contains("wrong result", failure.Message, StringComparison.Ordinal);
                failures++;
            }
        }

        Assert.True(failures > 0);
    }

    private int[] Run(TransformJob job, VerifyMode mode, params int[] spikes)
    {
        var supervisor = new Supervisor(job, SurrogateBackend.Around(job, GpuBackend.Create(job, device)), null, mode, null);
        using var orchestrator = new Orchestrator(job, Resources.Of(new() { Threads = 1 }), supervisor);
        var sink = new Bits(job, spikes.Length);
        new MemorySource().Run(orchestrator, Patterns.NoiseBatch(1, job.Neurons, spikes), sink);
        return [.. sink.Trials.SelectMany(bits => bits)];
    }

    private sealed class Bits(TransformJob job, int trials) : IBatchSink
    {
        public int[][] Trials { get; } = new int[trials][];

        public void Write(TrialBatch batch)
        {
            for (int trial = 0; trial < batch.Count; trial++)
            {
                int[] bits = [.. MemoryMarshal.Cast<byte, int>(batch.RowBytes(trial))];
                if (job.Surrogates is not null)
                {
                    var tally = batch.Tally(trial);
                    bits = [.. bits, .. tally.Reached, .. tally.ReachedAnywhere, .. MemoryMarshal.Cast<float, int>(tally.Maxima)];
                }

                Trials[batch.First + trial] = bits;
            }
        }
    }
}
