using System.Runtime.InteropServices;

namespace Helix.Gpu.Backends.Gpu;

/// <summary>The vendors' libraries. This does not use ILGPU, so that looking for a GPU in vain does not load it.</summary>
internal static unsafe class Drivers
{
    private const long OpenClGpu = 1 << 2;

    // Many systems have only the versioned names, which .NET does not try by itself.
    public static nint Cuda() => Load("nvcuda", "libcuda.so", "libcuda.so.1", "/usr/lib/wsl/lib/libcuda.so.1");

    public static nint OpenCl() => Load("OpenCL", "libOpenCL.so.1");

    /// <summary>Null if CUDA has a device; else why not.</summary>
    public static string? CudaProblem()
    {
        nint library = Cuda();
        if (!TryExport(library, "cuInit", out nint init) || !TryExport(library, "cuDeviceGetCount", out nint count))
        {
            return "no NVIDIA driver is installed (libcuda was not found)";
        }

        int devices = 0, status = ((delegate* unmanaged<uint, int>)init)(0);
        status = status != 0 ? status : ((delegate* unmanaged<int*, int>)count)(&devices);
        return devices > 0 ? null : $"the NVIDIA driver shows no device (status {status}); check nvidia-smi and CUDA_VISIBLE_DEVICES";
    }

    public static bool HasOpenClGpu()
    {
        const int Most = 16;
        nint library = OpenCl();
        if (!TryExport(library, "clGetPlatformIDs", out nint list) || !TryExport(library, "clGetDeviceIDs", out nint find))
        {
            return false;
        }

        nint* platforms = stackalloc nint[Most];
        int count = 0, gpus = 0;
        _ = ((delegate* unmanaged<int, nint*, int*, int>)list)(Most, platforms, &count);
        for (int platform = 0; platform < Math.Min(count, Most) && gpus == 0; platform++)
        {
            _ = ((delegate* unmanaged<nint, long, int, nint*, int*, int>)find)(platforms[platform], OpenClGpu, 0, null, &gpus);
        }

        return gpus > 0;
    }

    private static bool TryExport(nint library, string name, out nint function)
    {
        function = 0;
        return library != 0 && NativeLibrary.TryGetExport(library, name, out function);
    }

    private static nint Load(params ReadOnlySpan<string> names)
    {
        foreach (string name in names)
        {
            if (NativeLibrary.TryLoad(name, typeof(Drivers).Assembly, DllImportSearchPath.SafeDirectories, out nint library))
            {
                return library;
            }
        }

        return 0;
    }
}
