using System.Reflection;
using System.Text.RegularExpressions;
using Helix.Gpu.Kernels.Device;
using Helix.Gpu.Tests.Support;
using ILGPU.Backends;
using ILGPU.Backends.EntryPoints;
using ILGPU.Backends.OpenCL;
using ILGPU.Backends.PTX;
using ILGPU.Runtime.Cuda;
using ILGPU.Runtime.OpenCL;

namespace Helix.Gpu.Tests.Devices;

/// <summary>What can be checked of the code for real GPUs without one.</summary>
public sealed partial class OfflineCompileTests : CommandTest
{
    [Theory]
    [InlineData(6, 0)]
    [InlineData(6, 1)]
    [InlineData(7, 0)]
    [InlineData(7, 5)]
    [InlineData(8, 0)]
    [InlineData(8, 6)]
    [InlineData(8, 9)]
    [InlineData(9, 0)]
    public void PtxCallsNothingAndSinglePrecisionHasNoFloat64(int major, int minor)
    {
        using var context = DeviceContext.Create();
        using var backend = new PTXBackend(context, new CudaArchitecture(major, minor), CudaInstructionSet.ISA_78, null!);
        foreach (var (kernel, isSingle) in Kernels())
        {
            string ptx = ((PTXCompiledKernel)Compile(backend, kernel)).PTXAssembly;

            // ILGPU names sm_80 for later GPUs too; their drivers compile it forward.
            Assert.Contains($".target sm_{Math.Min(10 * major + minor, 80)}", ptx, StringComparison.Ordinal);
            Assert.DoesNotMatch(@"\.extern|\bcall\b|\.approx", ptx);
            Assert.False(isSingle && Float64Instruction().IsMatch(ptx), $"{kernel.Name} uses float64.");
            Assert.Equal(ptx.Contains(".shared", StringComparison.Ordinal), ptx.Contains("bar.sync", StringComparison.Ordinal));
        }
    }

    [SkippableFact]
    public void OpenClCompilesForIntelWithoutFloat64InSinglePrecision()
    {
        Skip.IfNot(Child.IsInstalled("ocloc"), "Needs ocloc (Debian: intel-opencl-icd).");
        foreach (var (source, isSingle) in OpenClSources(CLDeviceVendor.Intel))
        {
            // Tiger Lake has no float64; Skylake has.
            Assert.False(isSingle && File.ReadAllText(source).Contains("double", StringComparison.Ordinal), $"{source} uses float64.");
            string log = Child.Run(["ocloc", "compile", "-file", source, "-device", isSingle ? "tgllp" : "skl", "-options", "-cl-std=CL2.0"], folder: Folder);
            Assert.Contains("Build succeeded", log, StringComparison.Ordinal);
        }
    }

    [SkippableFact]
    public void OpenClCompilesAndLinksForAmd()
    {
        string? libraries = Directory.Exists("/usr/lib") ? Directory.GetDirectories("/usr/lib").Select(folder => $"{folder}/amdgcn/bitcode").FirstOrDefault(Directory.Exists) : null;
        Skip.IfNot(Child.IsInstalled("clang-15") && libraries is not null, "Needs clang-15 and rocm-device-libs.");
        foreach (var (source, _) in OpenClSources(CLDeviceVendor.AMD))
        {
            string assembly = Child.Run(["clang-15", "-cl-std=CL2.0", "-target", "amdgcn-amd-amdhsa", "-mcpu=gfx906", $"--rocm-device-lib-path={libraries}", "-O2", "-S", "-o", "-", source]);
            Assert.Contains("s_endpgm", assembly, StringComparison.Ordinal);
            Assert.DoesNotContain("@gotpcrel", assembly, StringComparison.Ordinal);
        }
    }

    private static IEnumerable<(MethodInfo Kernel, bool IsSingle)> Kernels() =>
        [.. DeviceContext.Kernels<DeviceSingle>().Concat(DeviceContext.SingleKernels()).Select(kernel => (kernel, true)), .. DeviceContext.Kernels<DeviceDouble>().Select(kernel => (kernel, false))];

    private static CompiledKernel Compile(Backend backend, MethodInfo kernel) => backend.Compile(EntryPointDescription.FromExplicitlyGroupedKernel(kernel), default);

    [GeneratedRegex(@"^\s*(?!\.reg)\S*\.f64", RegexOptions.Multiline)]
    private static partial Regex Float64Instruction();

    private IEnumerable<(string Path, bool IsSingle)> OpenClSources(CLDeviceVendor vendor)
    {
        using var context = DeviceContext.Create();
        foreach (var (kernel, isSingle) in Kernels())
        {
            var capabilities = new CLCapabilityContext(float16: false, float64: !isSingle, genericAddressSpace: true, int64_Atomics: false, subGroups: false);
            using var backend = new CLBackend(context, capabilities, vendor, CLCVersion.CL20);
            string path = In($"{kernel.DeclaringType!.Name}{kernel.Name}{(isSingle ? "Single" : "Double")}.cl");
            File.WriteAllText(path, ((CLCompiledKernel)Compile(backend, kernel)).Source);
            yield return (path, isSingle);
        }
    }
}
