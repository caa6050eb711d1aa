using Helix.Gpu.Backends;
using Helix.Gpu.Backends.Cpu;
using Helix.Gpu.Backends.Gpu;
using Helix.Gpu.Orchestration;
using Helix.Gpu.Planning;
using Helix.Gpu.Tests.Support;
using ILGPU.Runtime.OpenCL;

namespace Helix.Gpu.Tests.Devices;

/// <summary>Faults injected into the emulator, with and without the fallback that auto has.</summary>
public sealed class FaultTests
{
    private const int Neurons = 50, Trials = 64;

    private static readonly SpikeBatch Spikes = Patterns.NoiseBatch(1, Neurons, [.. Enumerable.Repeat(100, Trials)]);
    private static readonly TransformJob Job = new(Neurons, new());

    private readonly List<string> warnings = [];
    private readonly Complex[]?[] written = new Complex[Trials][];

    public static TheoryData<string, int> Faults { get; } = new()
    {
        { "compile", 0 }, { "lost", 0 }, { "lost", 9 }, { "memory", 9 },
        { "nan", 0 }, { "nan", 5 }, { "scaled", 5 }, { "turned", 5 }, { "swapped", 5 }, { "miscounted", 5 },
    };

    [Theory]
    [MemberData(nameof(Faults))]
    public void UnderAutoTheCpuTakesOverAndNoWrongRowIsWritten(string fault, int after)
    {
        var run = Run(Faulty(fault, after), withFallback: true);
        Assert.Contains("CPU", Assert.Single(warnings), StringComparison.Ordinal);
        Assert.StartsWith("cpu", run.Device, StringComparison.Ordinal);
        Assert.NotNull(run.Verification.Fallback);
        Assert.Equal(after > 0, run.Verification.Trials > 0);
        Assert.Equal(Trials, AssertWrittenRowsAreRight());
    }

    [Theory]
    [MemberData(nameof(Faults))]
    public void ANamedDeviceFailsInsteadAndNoWrongRowIsWritten(string fault, int after)
    {
        Assert.Contains("emulator", Assert.Throws<HelixDeviceException>(() => Run(Faulty(fault, after), withFallback: false)).Message, StringComparison.Ordinal);
        Assert.InRange(AssertWrittenRowsAreRight(), after > 0 ? 1 : 0, after > 0 ? Trials - 1 : 0);
        Assert.Empty(warnings);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(3)]
    public void RunningOutOfDeviceMemoryHalvesTheBatchAndChangesNoBit(int afterLaunches)
    {
        Run(Emulator(null), withFallback: false);
        var roomy = written.ToArray();
        int launches = 0, refusals = 0;
        var run = Run(
            Emulator((call, bytes) =>
            {
                launches += call == DeviceCall.Launch ? 1 : 0;
                if (afterLaunches == 0 ? bytes is > 8000 and < 32_768 : call == DeviceCall.Launch && launches == 3 + afterLaunches)
                {
                    refusals++;
                    throw new CLException(CLError.CL_MEM_OBJECT_ALLOCATION_FAILURE);
                }
            }),
            withFallback: true);
        Assert.True(refusals > 0);
        Assert.Empty(warnings);
        Assert.StartsWith("emulator", run.Device, StringComparison.Ordinal);
        Assert.Equal(roomy, written);
    }

    [Fact]
    public void EachKernelCompilesOnce()
    {
        int compiled = 0;
        Run(Emulator((call, _) => compiled += call == DeviceCall.Compile ? 1 : 0), withFallback: false);
        Assert.Equal(2, compiled);
    }

    private static IBackend Emulator(Action<DeviceCall, long>? observer) => GpuBackend.Create(Job, new(DeviceCatalog.Find("emulator"), observer));

    private static Tampered Faulty(string fault, int after)
    {
        int launches = 0;
        return new(
            Emulator((call, _) =>
            {
                bool due = (launches += call == DeviceCall.Launch ? 1 : 0) > after;
                if ((fault, call, due) is ("compile", DeviceCall.Compile, _) or ("lost" or "memory", _, true))
                {
                    throw fault == "compile" ? new InvalidOperationException("no compiler") : new CLException(fault == "lost" ? CLError.CL_DEVICE_NOT_AVAILABLE : CLError.CL_OUT_OF_RESOURCES);
                }
            }),
            after,
            batch =>
            {
                var row = batch.Row(batch.Count - 1);
                batch.SpikeCounts[0] += fault == "miscounted" ? 1 : 0;
                (row[3], row[4]) = fault switch
                {
                    "nan" => (double.NaN, row[4]),
                    "scaled" => (row[3] * 1.01, row[4]),
                    "turned" => (-row[3], row[4]),
                    _ => (row[3], row[4]),
                };
                for (int trial = 0; fault == "swapped" && trial < batch.Count; trial++)
                {
                    // Neither whole-row check can see this; only the reference does.
                    var shuffled = batch.Row(trial).ToArray(Neurons);
                    row = batch.Row(trial);
                    for (int column = 0; column < Neurons; column++)
                    {
                        row[column] = shuffled[Neurons - 1 - column];
                    }
                }
            });
    }

    private RunSummary Run(IBackend device, bool withFallback)
    {
        var supervisor = new Supervisor(Job, device, withFallback ? CpuBackend.Create(Job, null) : null, VerifyMode.Sample, warnings.Add);
        using var orchestrator = new Orchestrator(Job, Resources.Of(new() { Threads = 2 }), supervisor);
        return new MemorySource().Run(orchestrator, Spikes, new Collector(written));
    }

    private int AssertWrittenRowsAreRight()
    {
        var expected = Patterns.Rows(Spikes, Patterns.Reference);
        int[] trials = [.. Enumerable.Range(0, Trials).Where(trial => written[trial] is not null)];
        Assert.All(trials, trial => Patterns.AssertClose(expected[trial], written[trial]!, 5e-6));
        return trials.Length;
    }

    private sealed class Collector(Complex[]?[] rows) : IBatchSink
    {
        public void Write(TrialBatch batch)
        {
            for (int trial = 0; trial < batch.Count; trial++)
            {
                rows[batch.First + trial] = batch.Row(trial).ToArray(Neurons);
            }
        }
    }

    /// <summary>A device that takes small batches, and spoils each after the first few.</summary>
    private sealed class Tampered(IBackend device, int after, Action<TrialBatch> spoil) : IBackend
    {
        private int batches;

        public string Device => device.Device;

        public TransformKernel Kernel => device.Kernel;

        public BatchShape Preferred => device.Preferred with { Trials = 4 };

        public int? Streams => device.Streams;

        public long HostBytes(int sessions, int threadsEach) => device.HostBytes(sessions, threadsEach);

        public ISession OpenSession(int threads) => new Session(device.OpenSession(threads), batch => (Interlocked.Increment(ref batches) > after ? spoil : null)?.Invoke(batch));

        public Surrogates.ISurrogateCounter OpenCounter(int threads) => device.OpenCounter(threads);

        public void Dispose() => device.Dispose();

        private sealed class Session(ISession inner, Action<TrialBatch> afterwards) : ISession
        {
            public void Transform(TrialBatch batch)
            {
                inner.Transform(batch);
                afterwards(batch);
            }

            public void Dispose() => inner.Dispose();
        }
    }
}
