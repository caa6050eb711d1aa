using System.Reflection;
using Helix.Gpu.Kernels.Device;
using Helix.Gpu.Messages;
using ILGPU;
using ILGPU.Runtime;
using ILGPU.Runtime.Cuda;
using ILGPU.Runtime.OpenCL;

namespace Helix.Gpu.Backends.Gpu;

/// <summary>The kinds of call to a device, at each of which a test can inject a fault.</summary>
internal enum DeviceCall
{
    Compile,
    Allocate,
    Launch,
}

/// <summary>An accelerator with its compiled kernels. One is kept for each device, so a kernel compiles once in a process.</summary>
internal sealed class GpuDevice
{
    private static readonly Dictionary<string, GpuDevice> Opened = [];

    private readonly Lock gate = new();
    private readonly Lock closing = new();
    private readonly StreamTurns turns = new();
    private readonly Dictionary<MethodInfo, Kernel> kernels = [];
    private readonly Lazy<Accelerator> accelerator;
    private readonly Action<DeviceCall, long>? observer;
    private volatile HelixDeviceException? firstFailure;
    private volatile bool isClosed;

    /// <summary>A device of its own. The observer sees each call first, with its bytes if it allocates, and may throw.</summary>
    public GpuDevice(DeviceInfo info, Action<DeviceCall, long>? observer = null)
    {
        Info = info;
        this.observer = observer;
        accelerator = new(CreateAccelerator);
    }

    public DeviceInfo Info { get; }

    /// <summary>For tests: asked at each launch whether to drop it without a word, as a faulty driver might.</summary>
    public Func<bool>? LosesLaunch { get; init; }

    public string Label => $"{Info.Name} ({Info.Model})";

    public Accelerator Accelerator => accelerator.Value;

    /// <summary>A power of two. No result depends on it.</summary>
    public int GroupSize => 1 << BitOperations.Log2((uint)Math.Min(256, Accelerator.MaxNumThreadsPerGroup));

    public static GpuDevice Open(DeviceInfo info)
    {
        lock (Opened)
        {
            return Opened.TryGetValue(info.Name, out var device) ? device : Opened[info.Name] = new(info);
        }
    }

    /// <summary>What a device has free, or 0 if it cannot be opened. One that has less than is wanted is not left open.</summary>
    public static long FreeBytes(DeviceInfo info, long wanted)
    {
        lock (Opened)
        {
            if (Opened.TryGetValue(info.Name, out var known) && known.accelerator.IsValueCreated)
            {
                return known.FreeBytes(wanted);
            }

            var device = new GpuDevice(info);
            long free = device.FreeBytes(wanted);
            if (free < wanted || !Opened.TryAdd(info.Name, device))
            {
                device.Close();
            }

            return free;
        }
    }

    /// <summary>OpenCL may put off allocating until a buffer is first used, so any call can fail this way.</summary>
    public static bool IsOutOfMemory(Exception failure) => failure.GetBaseException() is OutOfMemoryException
        or CudaException { Error: nameof(CudaError.CUDA_ERROR_OUT_OF_MEMORY) }
        or CLException { Error: CLError.CL_MEM_OBJECT_ALLOCATION_FAILURE or CLError.CL_OUT_OF_RESOURCES or CLError.CL_INVALID_BUFFER_SIZE };

    public static int Stretches(int count) => (count + ExactSums.Stretch - 1) / ExactSums.Stretch;

    /// <summary>Frees device objects. A lost device refuses even that, and there is nothing more to do about it.</summary>
    public static void Release(params ReadOnlySpan<IDisposable?> owned)
    {
        foreach (var each in owned)
        {
            try
            {
                each?.Dispose();
            }
            catch (AcceleratorException)
            {
            }
        }
    }

    /// <summary>Waits until the stream may run, and says whether it has the device to itself.</summary>
    public bool BeginTurn(GpuStream stream, bool needsAll)
    {
        bool isAlone = turns.Begin(stream, needsAll);
        lock (closing)
        {
            if (!isClosed)
            {
                return isAlone;
            }
        }

        turns.End();
        throw new HelixDeviceException(firstFailure!.Message, firstFailure);
    }

    public void EndTurn() => turns.End();

    /// <summary>Takes a stream out of the turns, and has it freed. A device that has failed is closed after its last stream.</summary>
    public void Retire(GpuStream stream, Action free)
    {
        lock (closing)
        {
            turns.Forget(stream);
            free();
            if (firstFailure is not null && turns.IsUnused && !isClosed)
            {
                Close();
            }
        }
    }

    public MemoryBuffer1D<T, Stride1D.Dense> Allocate<T>(long count)
        where T : unmanaged
    {
        observer?.Invoke(DeviceCall.Allocate, count * Unsafe.SizeOf<T>());
        return Accelerator.Allocate1D<T>(Math.Max(count, 1));
    }

    /// <summary>Queues a kernel. ILGPU sets an OpenCL kernel's arguments in place, so threads take turns.</summary>
    public void Launch(AcceleratorStream stream, Delegate method, Index2D groups, params object[] arguments)
    {
        lock (gate)
        {
            if (!kernels.TryGetValue(method.Method, out var kernel))
            {
                observer?.Invoke(DeviceCall.Compile, 0);
                kernels[method.Method] = kernel = Load(method.Method);
            }

            observer?.Invoke(DeviceCall.Launch, 0);
            if (LosesLaunch?.Invoke() != true)
            {
                kernel.Launch(stream, new KernelConfig(groups, new Index2D(GroupSize, 1)), arguments);
            }
        }
    }

    /// <summary>Queues a kernel whose groups each take a stretch of its elements.</summary>
    public void LaunchOver(AcceleratorStream stream, Delegate method, int count, params object[] arguments) =>
        Launch(stream, method, new(Stretches(count), 1), arguments);

    /// <summary>Explains a failure. A failed compile spoils ILGPU's context, so the next job opens the device afresh.</summary>
    public HelixDeviceException Failed(Exception failure, string detail = "")
    {
        lock (Opened)
        {
            if (Opened.GetValueOrDefault(Info.Name) == this)
            {
                Opened.Remove(Info.Name);
            }
        }

        var cause = failure.GetBaseException();
        string reason = cause switch
        {
            _ when IsOutOfMemory(cause) => "it has too little memory for even one trial",
            CLException openCl => $"{openCl.Error}",
            _ => cause.Message.TrimEnd('.'),
        };

        // The check is a shell command, so it takes the flag whoever the caller is.
        string check = $"helix verify {OptionName.Device.Flag} {Info.Name}";
        string remedy = $"Check it with {check}, or use {OptionName.Device.SetTo("cpu", "\"cpu\"")}.";
        var explained = new HelixDeviceException($"{Label} failed: {reason}.{detail} {remedy}", failure);
        firstFailure ??= explained;
        return explained;
    }

    [UnsafeAccessor(UnsafeAccessorKind.Method, Name = "DisposeDriver")]
    private static extern void DisposeAsFinalizer(ILGPU.Util.DisposeBase owned, bool disposing);

    private Accelerator CreateAccelerator()
    {
        var context = DeviceContext.Create();
        try
        {
            return DeviceCatalog.Describe(Info).CreateAccelerator(context);
        }
        catch
        {
            context.Dispose();
            throw;
        }
    }

    private Kernel Load(MethodInfo method)
    {
        try
        {
            return Accelerator.LoadKernel(method);
        }
        catch (Exception refusal) when (refusal.GetBaseException() is AcceleratorException && !IsOutOfMemory(refusal))
        {
            string log = CompilerLog.Of(Accelerator, method);
            string said = log.Length > 0 ? $"its compiler said: {log}" : "its compiler left no log";
            string kernel = $"{method.DeclaringType?.Name}.{method.Name}";
            throw Failed(refusal, $" The {DeviceCatalog.DriverOf(Info)} refused the kernel {kernel}, and {said}.");
        }
    }

    private long FreeBytes(long wanted)
    {
        try
        {
            if (Accelerator is CudaAccelerator cuda)
            {
                return cuda.GetFreeMemory();
            }

            // OpenCL does not tell, and may allocate only what is used.
            using var trial = Allocate<byte>(Math.Min(wanted, Info.MemoryBytes / 4));
            trial.MemSetToZero();
            Accelerator.Synchronize();
            return wanted;
        }
        catch (AcceleratorException)
        {
            return 0;
        }
    }

    private void Close()
    {
        isClosed = true;
        if (!accelerator.IsValueCreated)
        {
            return;
        }

        // Dispose stops at the first object that the driver will not free, such as a refused kernel, and leaves the context open.
        if (Accelerator is CudaAccelerator)
        {
            try
            {
                DisposeAsFinalizer(Accelerator, disposing: false);
            }
            catch (AcceleratorException)
            {
            }
        }

        Release(Accelerator, Accelerator.Context);
    }
}
