using Helix.Gpu.Backends.Gpu;
using Helix.Gpu.Tests.Library;
using Helix.Gpu.Tests.Support;

namespace Helix.Gpu.Tests.Devices;

/// <summary>The contract on an ILGPU device. Verification is off, so that the tests and not the verifier do the judging.</summary>
public abstract class GpuContract(string kind) : BackendContract
{
    protected override TransformOptions Device
    {
        get
        {
            Skip.IfNot(DeviceCatalog.All.Any(device => device.Name.StartsWith(kind, StringComparison.Ordinal) && device.Problem is null), $"Needs a GPU: no usable {kind} device.");
            return new() { Device = kind, Verify = VerifyMode.Off };
        }
    }

    protected override bool IsSlow => kind == "emulator" || Environment.GetEnvironmentVariable("OCLGRIND_LOG") is not null;

    [SkippableTheory]
    [InlineData(4096, Precision.Single)]
    [InlineData(1025, Precision.Double)]
    [InlineData(1050, Precision.Double)]
    [InlineData(2205, Precision.Single)]
    [InlineData(1 << 20, Precision.Double)]
    [InlineData(300_007, Precision.Single)]
    public void RowsLongerThanATileTakeSeveralLaunches(int neurons, Precision precision) =>
        Patterns.AssertMatchesReference(Patterns.NoiseBatch(1, IsSlow && neurons > 4096 ? 2048 : neurons, 5, 2), Options(precision, TransformKernel.Fft));

    protected override TransformOptions Options(Precision precision, TransformKernel kernel)
    {
        var options = base.Options(precision, kernel);
        Skip.If(precision == Precision.Double && !DeviceCatalog.Find(kind).HasFloat64, "Needs a GPU with float64.");
        return options;
    }
}

public sealed class EmulatorContract() : GpuContract("emulator");

public sealed class CudaContract() : GpuContract("cuda");

public sealed class OpenClContract() : GpuContract("opencl");

/// <summary>Runs <see cref="OpenClContract"/> in a process where ILGPU's OpenCL runtime finds a device that is really the CPU.</summary>
public abstract class SimulatedOpenCl(string runtime)
{
    [SkippableFact]
    public void TheContractHolds()
    {
        bool installed = runtime == "pocl" ? File.Exists("/etc/OpenCL/vendors/pocl.icd") : Child.IsInstalled("oclgrind");
        Skip.IfNot(installed && Child.IsInstalled("gcc") && Child.IsInstalled("dpkg"), $"Needs gcc and {runtime} from Debian; see tests/opencl/with-opencl.");

        // The wrapper fails if Oclgrind logs a race or a bad access.
        string wrapper = Path.Combine(Repository.Root, "tests", "opencl", "with-opencl");
        string report = Child.Run([wrapper, runtime, "dotnet", "test", typeof(OpenClContract).Assembly.Location, "--filter", nameof(OpenClContract)]);
        Assert.Matches(@"Failed: +0, Passed: +[1-9]\d+, Skipped: +0,", report);
    }
}

public sealed class PoclTests() : SimulatedOpenCl("pocl");

public sealed class OclgrindTests() : SimulatedOpenCl("oclgrind");

/// <summary>Runs <see cref="CudaContract"/> in a process where a stand-in for NVIDIA's driver runs the PTX on the CPU.</summary>
public abstract class StandInCuda(string capability, string driver)
{
    [SkippableFact]
    public void TheContractHolds()
    {
        Skip.IfNot(OperatingSystem.IsLinux() && Child.IsInstalled("gcc") && Child.IsInstalled("python3"), "Needs Linux, gcc and Python.");
        string wrapper = Path.Combine(Repository.Root, "tests", "cuda", "with-cuda");
        string[] words = [wrapper, "dotnet", "test", typeof(CudaContract).Assembly.Location, "--filter", nameof(CudaContract)];
        var gpu = new Dictionary<string, string> { ["FAKE_CUDA_CAPABILITY"] = capability, ["FAKE_CUDA_DRIVER"] = driver };
        Assert.Matches(@"Failed: +0, Passed: +[1-9]\d+, Skipped: +0,", Child.Run(words, gpu));
    }
}

public sealed class OldestCudaTests() : StandInCuda("6.0", "11.8");

public sealed class NewestCudaTests() : StandInCuda("12.0", "13.1");
