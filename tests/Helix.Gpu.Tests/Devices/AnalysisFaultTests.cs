using Helix.Gpu.Backends;
using Helix.Gpu.Backends.Cpu;
using Helix.Gpu.Backends.Gpu;
using Helix.Gpu.Distances;
using Helix.Gpu.Kernels.Simd;
using Helix.Gpu.Orchestration;
using Helix.Gpu.Planning;
using Helix.Gpu.Surrogates;
using Helix.Gpu.Tests.Support;
using Helix.Gpu.Threading;
using Helix.Gpu.Verification;
using ILGPU.Runtime.OpenCL;

namespace Helix.Gpu.Tests.Devices;

/// <summary>Verification and fallback for surrogates and distances.</summary>
public sealed class AnalysisFaultTests : CommandTest
{
    [Theory]
    [InlineData("counts")]
    [InlineData("maxima")]
    public void WrongSurrogatesAreCaught(string fault)
    {
        var job = new TransformJob(30, new()) { Surrogates = new(NullModel.Shift, 100, 0) };
        using var orchestrator = new Orchestrator(job, new TransformOptions { Device = "cpu" }, default);
        using var verifier = new Verifier(job, VerifyMode.Sample, "device");
        new MemorySource().Run(orchestrator, Patterns.NoiseBatch(1, 30, 90), new Inspector(batch =>
        {
            verifier.Check(batch);
            var tally = batch.Tally(0);
            foreach (ref int count in fault == "counts" ? tally.Reached : [])
            {
                count += count > 0 ? -1 : 1;
            }

            (fault == "maxima" ? tally.Maxima : []).Fill(1);
            Assert.Contains("surrogates", Assert.Throws<HelixDeviceException>(() => verifier.Check(batch)).Message, StringComparison.Ordinal);
        }));
    }

    [Theory]
    [InlineData("lost")]
    [InlineData("memory")]
    [InlineData("wrong")]
    public unsafe void DistancesSurviveAFaultMidRunUnderAutoAndFailOtherwise(string fault)
    {
        var set = FingerprintSet.Of(HelixTransform.ComputeBatch(Patterns.NoiseBatch(1, 800, 500, 600, 700)));
        using var team = new ThreadTeam(1);
        var warnings = new List<string>();
        DistanceMatrix Compute(bool withFallback)
        {
            int launches = 0;
            var device = new GpuDevice(DeviceCatalog.Find("emulator"), (call, _) =>
            {
                if (call == DeviceCall.Launch && ++launches == 2 && fault != "wrong")
                {
                    throw new CLException(fault == "lost" ? CLError.CL_DEVICE_NOT_AVAILABLE : CLError.CL_MEM_OBJECT_ALLOCATION_FAILURE);
                }
            });
            IDeviceGram engine = fault == "wrong" ? new Spoiled(new GpuGram(device)) : new GpuGram(device);
            var host = withFallback ? new CpuGram(SimdKernels<float>.Of(null), team) : null;
            return new(set, new(), team, null, default, new([engine], host, VerifyMode.Sample, warnings.Add));
        }

        DistanceMatrix expected = new(set, new() { Device = "reference" }, team, null, default), actual = Compute(withFallback: true);
        Patterns.AssertClose([expected[0][1], expected[1][2]], [actual[0][1], actual[1][2]], 1e-5);
        GC.KeepAlive((expected, actual));
        Assert.Equal(fault == "memory" ? 0 : 1, warnings.Count);
        Assert.Equal(fault != "memory", Record.Exception(() => Compute(withFallback: false)) is HelixDeviceException);
    }

    [Fact]
    public void SurrogatesFallBackWithTheTransform()
    {
        var job = new TransformJob(30, new()) { Surrogates = new(NullModel.Shift, 20, 0) };
        int launches = 0;
        int failing = 0;
        var device = new GpuDevice(DeviceCatalog.Find("emulator"), (call, _) =>
        {
            if (call == DeviceCall.Launch && ++launches == failing)
            {
                throw new CLException();
            }
        });
        IBackend Cpu() => SurrogateBackend.Around(job, CpuBackend.Create(job, null));
        int[] Counts(IBackend backend)
        {
            int[] counts = [];
            using var orchestrator = new Orchestrator(job, Resources.Of(new()), backend);
            new MemorySource().Run(orchestrator, Patterns.NoiseBatch(1, 30, 90), new Inspector(batch => counts = batch.Tally(0).Reached.ToArray()));
            return counts;
        }

        Supervisor Supervised() => new(job, SurrogateBackend.Around(job, GpuBackend.Create(job, device)), Cpu(), VerifyMode.Sample, null);

        // A sound run shows which launch is the last: the one that counts the trial's surrogates.
        Counts(Supervised());
        failing = launches;
        launches = 0;
        var supervisor = Supervised();
        Assert.Equal(Counts(Cpu()), Counts(supervisor));
        Assert.Contains("failed", supervisor.Device, StringComparison.Ordinal);
    }

    private sealed class Inspector(Action<TrialBatch> inspect) : IBatchSink
    {
        public void Write(TrialBatch batch) => inspect(batch);
    }

    /// <summary>Changes one entry between the device and the check.</summary>
    private sealed class Spoiled(IDeviceGram inner) : IDeviceGram
    {
        public string Device => inner.Device;

        public unsafe void Compute(GramPlace[] places, GramShare share)
        {
            void Spoil(GramBlock block, bool _)
            {
                block[0][1] *= 1.01f;
                share.Deliver(block, Device);
            }

            share.BeginPass(places);
            for (int chunk = 0; chunk < share.Job.Chunks; chunk++)
            {
                share.Read(chunk, _ => { });
            }

            inner.Compute(places, new(share.Job with { Take = Spoil }, VerifyMode.Off, new(), _ => { }));
        }

        public void Dispose() => inner.Dispose();
    }
}
