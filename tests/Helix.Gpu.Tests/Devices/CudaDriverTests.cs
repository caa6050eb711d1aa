using System.Text.Json.Nodes;
using Helix.Gpu.Tests.Support;

namespace Helix.Gpu.Tests.Devices;

/// <summary>The program on the stand-in for NVIDIA's driver, with GPUs that are full, broken or several.</summary>
public sealed class CudaDriverTests : CommandTest
{
    private static readonly string Cache = Path.Combine(AppContext.BaseDirectory, "cuda-driver-tests");

    private readonly Dictionary<string, string> environment = new() { ["FAKE_CUDA_CACHE"] = Cache, ["CUDA_VISIBLE_DEVICES"] = "0,1,2" };

    [SkippableFact]
    public void AFullGpuIsPassedOverAndClosedThoughTheToolkitsStubIsThere()
    {
        SkipWithoutTools();
        File.WriteAllText(In("stub.c"), "int cuInit(void) { return 34; } int cuDeviceGetCount(void) { return 34; }");
        Child.Run(["gcc", "-shared", "-fPIC", In("stub.c"), "-o", In("libcuda.so")]);
        environment["LD_LIBRARY_PATH"] = Folder;
        environment["FAKE_CUDA_DEVICES"] = "3";
        environment["FAKE_CUDA_FREE"] = "0,1,8192";
        var (status, said) = OnDriver("transform", Repository.Sample, "-o", Output, "--device", "cuda");
        Assert.True(status == 0, said);
        Assert.Equal([0, 0, 1], Counters("open_contexts"));
    }

    [SkippableTheory]
    [InlineData(803, true)]
    [InlineData(100, false)]
    public void AutoWarnsOfABrokenDriverButNotOfHavingNoGpu(int initStatus, bool warns)
    {
        environment["FAKE_CUDA_FAULT"] = $"cuInit:0:{initStatus}";
        var (status, said) = OnDriver("verify", "--quick");
        Assert.True(status == 0, said);
        Assert.Equal(warns, said.Contains("driver does not start", StringComparison.Ordinal));
    }

    [SkippableFact]
    public void ARefusedKernelShowsTheLogAndTheDriverAndLeavesNoContext()
    {
        environment["FAKE_CUDA_DRIVER"] = "12.4";
        environment["FAKE_CUDA_FAULT"] = "cuModuleLoadDataEx:0:218";
        var (status, said) = OnDriver("transform", Repository.Sample, "-o", Output, "--device", "cuda");
        Assert.Equal(3, status);
        Assert.Matches("CUDA 12.4.*ptxas fatal", said);
        Assert.Equal([0], Counters("open_contexts"));
    }

    [SkippableFact]
    public void OnlyTheListedGpusWork()
    {
        environment["FAKE_CUDA_DEVICES"] = "3";
        var (status, said) = OnDriver("transform", Repository.Sample, "-o", Output, "--device", "cuda:0,2", "--threads", "1");
        Assert.True(status == 0, said);
        Assert.Equal([1, 0, 1], Counters("launches").Select(Math.Sign));
    }

    private static void SkipWithoutTools() =>
        Skip.IfNot(OperatingSystem.IsLinux() && Child.IsInstalled("gcc") && Child.IsInstalled("python3"), "Needs Linux, gcc and Python.");

    private int[] Counters(string name) =>
        [.. JsonNode.Parse(File.ReadAllText(In("counters.json")))!.AsArray().Select(device => (int)device![name]!)];

    private (int Status, string Said) OnDriver(params string[] words)
    {
        SkipWithoutTools();
        environment["FAKE_CUDA_COUNTERS"] = In("counters.json");
        using var child = new Child([Path.Combine(Repository.Root, "tests", "cuda", "with-cuda"), Repository.Program, .. words], environment);
        var (status, printed, errors) = child.Finish();
        return (status, printed + errors);
    }
}
