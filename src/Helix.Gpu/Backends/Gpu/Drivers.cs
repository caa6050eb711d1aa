using System.Runtime.InteropServices;

namespace Helix.Gpu.Backends.Gpu;

/// <summary>The vendors' libraries. This does not use ILGPU, so that looking for a GPU in vain does not load it.</summary>
internal static unsafe class Drivers
{
    private const long OpenClGpu = 1 << 2;
    private const int CudaStubLibrary = 34, CudaNoDevice = 100, OpenClNoDevice = -1, OpenClNoPlatform = -1001;

    // Many systems have only the versioned names, which .NET does not try by itself.
    // A bare libcuda.so comes last, since it may be the toolkit's stub, which is only for linking.
    public static nint Cuda() => Load("nvcuda", "libcuda.so.1", "/usr/lib/wsl/lib/libcuda.so.1", "libcuda.so");

    public static nint OpenCl() => Load("OpenCL", "libOpenCL.so.1");

    /// <summary>The problem is null if CUDA has a device. Having no driver, or no device, is not being broken.</summary>
    public static (string? Problem, bool IsBroken) CudaState()
    {
        nint library = Cuda();
        if (!TryExport(library, "cuInit", out nint init) || !TryExport(library, "cuDeviceGetCount", out nint count))
        {
            return ("no NVIDIA driver is installed (libcuda was not found)", false);
        }

        int devices = 0, status = ((delegate* unmanaged<uint, int>)init)(0);
        status = status != 0 ? status : ((delegate* unmanaged<int*, int>)count)(&devices);
        return status switch
        {
            0 when devices > 0 => (null, false),
            0 or CudaNoDevice => ($"the NVIDIA driver shows no device (status {status}); check nvidia-smi and CUDA_VISIBLE_DEVICES", false),
            CudaStubLibrary => ("no NVIDIA driver is installed (libcuda is only the toolkit's stub)", false),
            _ => ($"the NVIDIA driver does not start (status {status}); check nvidia-smi, and restart after a driver update", true),
        };
    }

    /// <summary>The fault is null unless a driver fails and none offers a GPU.</summary>
    public static (bool HasGpu, string? Fault) OpenClState()
    {
        const int Most = 16;
        nint library = OpenCl();
        if (!TryExport(library, "clGetPlatformIDs", out nint list) || !TryExport(library, "clGetDeviceIDs", out nint find))
        {
            return (false, null);
        }

        nint* platforms = stackalloc nint[Most];
        int count = 0, gpus = 0;
        int failed = ((delegate* unmanaged<int, nint*, int*, int>)list)(Most, platforms, &count);
        for (int platform = 0; platform < Math.Min(count, Most) && gpus == 0; platform++)
        {
            int status = ((delegate* unmanaged<nint, long, int, nint*, int*, int>)find)(platforms[platform], OpenClGpu, 0, null, &gpus);
            failed = status is 0 or OpenClNoDevice ? failed : status;
        }

        bool isBroken = gpus == 0 && failed is not (0 or OpenClNoPlatform);
        return (gpus > 0, isBroken ? $"an OpenCL driver does not start (status {failed}); check clinfo" : null);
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
