using Helix.Gpu.Backends;
using Helix.Gpu.Backends.Gpu;
using Helix.Gpu.Planning;
using Helix.Gpu.Tests.Support;

namespace Helix.Gpu.Tests.Devices;

public sealed class DeviceChoiceTests : CommandTest
{
    private static readonly DeviceInfo Integrated = new("opencl:1", "small", 1 << 30, HasFloat64: false, IsGpu: true);

    [Fact]
    public void AutoTakesOnlyAUsableGpuThatHasThePrecision()
    {
        DeviceInfo[] devices =
        [
            new("emulator", "", 1L << 40, true, IsGpu: false), new("opencl:0", "a CPU", 1L << 40, true, IsGpu: false),
            new("opencl:2", "old", 1L << 40, true, true, "too old"), Integrated,
        ];
        Assert.Equal(Integrated, DeviceCatalog.BestGpu(devices, Precision.Single));
        Assert.Null(DeviceCatalog.BestGpu(devices, Precision.Double));
        Assert.Equal("cuda:0", DeviceCatalog.BestGpu([.. devices, new("cuda:0", "", 1, true, true)], Precision.Single)?.Name);
    }

    [Fact]
    public void OnlyALargeJobRepaysAGpu()
    {
        var job = new TransformJob(1_000_003, new());
        Assert.False(BreakEven.GpuPays(job, new(20, 2e6), threads: 4, verified: true));
        Assert.True(BreakEven.GpuPays(job, new(20_000, 2e9), threads: 4, verified: true));
    }

    [Fact]
    public void DoublePrecisionOnADeviceWithoutItSaysSo() => Assert.Contains(
        "no float64",
        Assert.Throws<HelixDeviceException>(() => GpuBackend.Create(new(5, new() { Precision = Precision.Double }), new(Integrated))).Message,
        StringComparison.Ordinal);

    [Fact]
    public void AMissingDeviceExitsThree() => AssertFails(3, "cuda:63", "transform", Repository.Sample, "-o", Output, "--device", "cuda:63");

    [Fact]
    public void VerificationIsCountedInTheSummaryAndTheProvenance()
    {
        Transform(Repository.Sample, "--device", "emulator", "--verify", "all");
        var run = ReadProvenance(Output)["run"]!;
        Assert.Equal((75, 75), ((int)Summary["verified_trials"]!, (int)run["verified_trials"]!));
        Assert.InRange((double)run["worst_error"]!, 1e-9, 5e-6);
        Transform(Repository.Sample, "--device", "emulator");
        Assert.InRange((int)Summary["verified_trials"]!, 1, 74);
    }

    [Theory]
    [InlineData("fft")]
    [InlineData("direct")]
    public void ATrialLargerThanTheStagingBufferGoesInPieces(string kernel)
    {
        Run("simulate", "--neurons", 150, "--trials", 1, "--rate", 8000, "-o", Input);
        var expected = Transform(Input, "--helices", 2, "--precision", "double");
        Patterns.AssertClose(expected[0], Transform(Input, "--helices", 2, "--device", "emulator", "--kernel", kernel)[0], 5e-6, Math.Sqrt(8000));
    }

    [Fact]
    public void DevicesAndVerifyReport()
    {
        Assert.All(Run("devices")["devices"]!.AsArray(), device => Assert.Equal((bool)device!["usable"]!, device["problem"] is null));
        Assert.True((bool)Run("verify", "--device", "emulator")["passed"]!);
    }

    [SkippableFact]
    public void ACpuRunDoesNotLoadIlgpu()
    {
        string copy = Directory.CreateDirectory(In("program")).FullName;
        foreach (string file in Directory.GetFiles(AppContext.BaseDirectory).Where(file => !file.Contains("ILGPU", StringComparison.Ordinal)))
        {
            File.Copy(file, Path.Combine(copy, Path.GetFileName(file)));
        }

        Child.Run([Path.Combine(copy, Path.GetFileName(Repository.Program)), "transform", Repository.Sample, "--verify", "sample", "-o", Output]);
        Assert.Equal(75, ReadFingerprints(Output).Length);
    }
}
