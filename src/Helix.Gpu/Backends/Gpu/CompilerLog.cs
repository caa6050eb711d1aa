using System.Reflection;
using ILGPU.Backends.EntryPoints;
using ILGPU.Backends.OpenCL;
using ILGPU.Backends.PTX;
using ILGPU.Runtime;
using ILGPU.Runtime.Cuda;
using ILGPU.Runtime.OpenCL;

namespace Helix.Gpu.Backends.Gpu;

/// <summary>What a driver's compiler says of a kernel. ILGPU's exceptions leave that out, so the kernel is offered again.</summary>
internal static class CompilerLog
{
    private const int MostCharacters = 2000;

    /// <summary>On one line; empty if the compiler says nothing.</summary>
    public static string Of(Accelerator accelerator, MethodInfo method)
    {
        string? log = accelerator.CompileKernel(EntryPointDescription.FromExplicitlyGroupedKernel(method)) switch
        {
            PTXCompiledKernel ptx => OfCuda(ptx),
            CLCompiledKernel source => OfOpenCl((CLAccelerator)accelerator, source),
            _ => null,
        };
        string line = $"{log}".Split('\0')[0].Trim().ReplaceLineEndings("; ").TrimEnd('.');
        return line[..Math.Min(line.Length, MostCharacters)];
    }

    private static string? OfCuda(PTXCompiledKernel kernel)
    {
        if (CudaAPI.CurrentAPI.LoadModule(out nint module, kernel.PTXAssembly, out string? log) == CudaError.CUDA_SUCCESS)
        {
            _ = CudaAPI.CurrentAPI.DestroyModule(module);
        }

        return log;
    }

    private static string? OfOpenCl(CLAccelerator accelerator, CLCompiledKernel kernel)
    {
        var status = CLKernel.LoadKernel(
            accelerator, kernel.Name, kernel.Source, kernel.CVersion, out nint program, out nint loaded, out string? log);
        if (status == CLError.CL_SUCCESS)
        {
            _ = CLAPI.CurrentAPI.ReleaseKernel(loaded);
            _ = CLAPI.CurrentAPI.ReleaseProgram(program);
        }

        return log;
    }
}
