using Helix.Gpu.Backends;
using Helix.Gpu.Backends.Gpu;
using Helix.Gpu.Orchestration;
using Helix.Gpu.Planning;
using Helix.Gpu.Surrogates;
using Helix.Gpu.Tests.Support;
using ILGPU.Runtime;
using ILGPU.Runtime.OpenCL;

namespace Helix.Gpu.Tests.Devices;

/// <summary>Several streams on one emulator, and several emulators on one job.</summary>
public sealed class SharedDeviceTests
{
    private const int Neurons = 20;

    private static readonly TransformJob Job = new(Neurons, new());

    [Fact]
    public void StreamsTakeTurnsWhenThereIsMemoryForOne()
    {
        var device = Emulator(null);
        GpuStream[] streams = [new(device), new(device), new(device)];
        MemoryBuffer? held = null;
        var memory = new Lock();
        int finished = 0;
        void Work(GpuStream stream)
        {
            lock (memory)
            {
                if (held is { IsDisposed: false })
                {
                    throw new CLException(CLError.CL_MEM_OBJECT_ALLOCATION_FAILURE);
                }

                held = ((ILGPU.IArrayView)stream.Buffer<int>("all", 10)).Buffer;
                finished++;
            }
        }

        Parallel.ForEach(streams, stream =>
        {
            int size = 4;
            stream.RunHalving(ref size, _ => Work(stream));
        });
        Assert.Equal(3, finished);
        Array.ForEach(streams, stream => stream.Dispose());
    }

    [Fact]
    public void AFailedDeviceIsClosedAfterItsLastStream()
    {
        var device = Emulator(null);
        GpuStream failing = new(device), other = new(device);
        int size = 1;
        other.RunHalving(ref size, _ => other.Buffer<int>("some", 1));
        Assert.Throws<HelixDeviceException>(() => failing.RunHalving(ref size, _ => throw new CLException(CLError.CL_OUT_OF_RESOURCES)));
        failing.Dispose();
        Assert.False(device.Accelerator.IsDisposed);
        other.Dispose();
        Assert.True(device.Accelerator.IsDisposed);
        Assert.Throws<HelixDeviceException>(() => other.RunHalving(ref size, _ => { }));
    }

    [Theory]
    [InlineData(3)]
    [InlineData(7)]
    public void EveryDeviceGetsWorkOnOneThreadAndNoBitChanges(int trials)
    {
        int[] launches = new int[3];
        GpuDevice Counted(int at) => Emulator((call, _) => launches[at] += call == DeviceCall.Launch ? 1 : 0);
        Assert.Equal(Transform(trials, Emulator(null)), Transform(trials, Counted(0), Counted(1), Counted(2)));
        Assert.DoesNotContain(0, launches);
    }

    [Fact]
    public void LosingOneDeviceFailsTheJobAndNamesIt()
    {
        var lost = new GpuDevice(DeviceCatalog.Find("emulator") with { Model = "second" }, (_, _) => throw new CLException(CLError.CL_DEVICE_NOT_AVAILABLE));
        Assert.StartsWith("emulator (second)", Assert.Throws<HelixDeviceException>(() => Transform(4, Emulator(null), lost)).Message, StringComparison.Ordinal);
    }

    [Fact]
    public void TheTrialsNullGivesTheSameCountsOnSeveralDevices()
    {
        using var donors = new Donors(3, Neurons, 1);
        var random = new Random(1);
        for (int at = 0; at < 3 * Neurons; at++)
        {
            donors.Values(at / Neurons)[at % Neurons] = new(random.NextSingle() - 0.5f, random.NextSingle() - 0.5f);
        }

        float[] thresholds = [.. Enumerable.Repeat(0.005f, 3 * Neurons)];
        (int[] Counts, float[] Maxima) Count(int devices)
        {
            IBackend[] backends = [.. Enumerable.Range(0, devices).Select(_ => GpuBackend.Create(Job, Emulator(null)))];
            using var counter = new SupervisedDonors(Job, backends, false, new() { Verify = VerifyMode.Sample });
            var (counts, maxima) = (new int[thresholds.Length], new float[21]);
            counter.Count(donors, thresholds, counts, maxima, null, default);
            return (counts, maxima);
        }

        var (alone, shared) = (Count(1), Count(2));
        Assert.Contains(alone.Counts, count => count is > 0 and < 21);
        Assert.Equal(alone.Counts, shared.Counts);
        Assert.Equal(alone.Maxima, shared.Maxima);
    }

    [Theory]
    [InlineData(0, 100, 500, 1)]
    [InlineData(100, 500, 500, 0)]
    [InlineData(10, 30, 20, 1)]
    [InlineData(0, 0, 0, 0)]
    public void TheFirstGpuWithRoomIsTakenOrElseTheRoomiest(long first, long second, long third, int expected)
    {
        DeviceInfo[] gpus = [.. new[] { first, second, third }.Select((free, at) => new DeviceInfo($"cuda:{at}", "", free, true, true))];
        Assert.Equal(gpus[expected], GpuChoice.FirstWithRoom(gpus, 100, (gpu, _) => gpu.MemoryBytes));
    }

    [Theory]
    [InlineData("cuda:0,00", "twice")]
    [InlineData("opencl:0,", "not a device")]
    [InlineData("cuda:all,1", "not a device")]
    public void ABadListOfGpusIsRefused(string device, string naming) => Assert.Contains(
        naming, Assert.Throws<HelixInputException>(() => BackendChoice.GpusFor(new() { Device = device }, () => true)).Message, StringComparison.Ordinal);

    private static GpuDevice Emulator(Action<DeviceCall, long>? observer) => new(DeviceCatalog.Find("emulator"), observer);

    private static Complex[][] Transform(int trials, params GpuDevice[] devices)
    {
        var rows = new Complex[trials][];
        var supervisor = new Supervisor(Job, Array.ConvertAll(devices, device => GpuBackend.Create(Job, device)), null, VerifyMode.Sample, null);
        using var orchestrator = new Orchestrator(Job, Resources.Of(new() { Threads = 1 }), supervisor);
        new MemorySource().Run(orchestrator, Patterns.NoiseBatch(1, Neurons, [.. Enumerable.Repeat(50, trials)]), new Collector(rows));
        return rows;
    }

    private sealed class Collector(Complex[][] rows) : IBatchSink
    {
        public void Write(TrialBatch batch)
        {
            for (int trial = 0; trial < batch.Count; trial++)
            {
                rows[batch.First + trial] = batch.Row(trial).ToArray(Neurons);
            }
        }
    }
}
