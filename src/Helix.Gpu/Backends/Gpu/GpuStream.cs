using Helix.Gpu.Kernels.Memory;
using ILGPU;
using ILGPU.Runtime;

namespace Helix.Gpu.Backends.Gpu;

/// <summary>One queue of work on a device, with the buffers that it uses. They grow on demand and are kept.</summary>
internal sealed unsafe class GpuStream(GpuDevice device) : IDisposable
{
    private readonly Dictionary<string, MemoryBuffer> onDevice = [];
    private readonly Dictionary<string, (NativeBuffer Memory, PageLockScope<byte>? Locked)> onHost = [];
    private AcceleratorStream? queue;

    public GpuDevice Device => device;

    public AcceleratorStream Queue => queue ??= device.Accelerator.CreateStream();

    /// <summary>A device buffer by name. Its contents are lost when it has to grow.</summary>
    public ArrayView<T> Buffer<T>(string name, long count)
        where T : unmanaged
    {
        if (onDevice.TryGetValue(name, out var buffer) && buffer.Length < count)
        {
            Queue.Synchronize();
            onDevice.Remove(name);
            buffer.Dispose();
        }

        if (!onDevice.TryGetValue(name, out buffer))
        {
            onDevice[name] = buffer = device.Allocate<T>(count);
        }

        return ((MemoryBuffer1D<T, Stride1D.Dense>)buffer).View.BaseView.SubView(0, Math.Max(count, 1));
    }

    /// <summary>Host memory by name, page-locked where the driver allows, so that copies overlap other streams' kernels.</summary>
    public T* Staging<T>(string name, long count)
        where T : unmanaged
    {
        long bytes = (Math.Max(count, 1) * sizeof(T) + 4095) & ~4095L;
        if (onHost.TryGetValue(name, out var staging) && staging.Memory.Bytes >= bytes)
        {
            return staging.Memory.As<T>();
        }

        Queue.Synchronize();
        GpuDevice.Release(staging.Locked, staging.Memory);
        var memory = new NativeBuffer(bytes, pageAligned: true);
        onHost[name] = (memory, TryLock(memory));
        return memory.As<T>();
    }

    /// <summary>Queues a copy. The source must stay as it is until the queue is synchronised.</summary>
    public ArrayView<T> Upload<T>(string name, T* source, long count, long capacity = 0)
        where T : unmanaged
    {
        var target = Buffer<T>(name, Math.Max(count, capacity));
        if (count > 0)
        {
            target.SubView(0, count).CopyFromCPUUnsafeAsync(Queue, ref *source, count);
        }

        return target;
    }

    /// <summary>A table that is made and uploaded when it is first asked for.</summary>
    public ArrayView<int> Constant(string name, Func<int[]> make)
    {
        if (onDevice.TryGetValue(name, out var buffer))
        {
            return Buffer<int>(name, buffer.Length);
        }

        int[] values = make();
        fixed (int* first = values)
        {
            var uploaded = Upload(name, first, values.Length);
            Queue.Synchronize();
            return uploaded;
        }
    }

    /// <summary>Waits for the queue, and copies a result out.</summary>
    public void Download<T>(ArrayView<T> source, T* target)
        where T : unmanaged
    {
        T* staging = Staging<T>("download", source.Length);
        source.CopyToCPUUnsafeAsync(Queue, ref *staging, source.Length);
        Queue.Synchronize();
        System.Buffer.MemoryCopy(staging, target, source.LengthInBytes, source.LengthInBytes);
    }

    /// <summary>
    /// Runs work in parts of a size, which is halved each time the device runs out of memory. At a size of one it tries once
    /// more, with the device to itself. The work must not run another stream of the device.
    /// </summary>
    public void RunHalving(ref int size, Action<int> work)
    {
        for (bool needsAll = false; ; size = (size + 1) / 2)
        {
            bool isAlone = device.BeginTurn(this, needsAll);
            try
            {
                // Not scoped: the binding that a scope restores may be to a device that has been closed meanwhile.
                device.Accelerator.Bind();
                work(size);
                return;
            }
            catch (Exception failure) when (failure is not (HelixException or OperationCanceledException))
            {
                Free();
                needsAll = size == 1;
                if ((needsAll && isAlone) || !GpuDevice.IsOutOfMemory(failure))
                {
                    throw device.Failed(failure);
                }
            }
            finally
            {
                device.EndTurn();
            }
        }
    }

    /// <summary>Makes room for another stream. This one must not be running.</summary>
    public void FreeDeviceMemory()
    {
        try
        {
            // Queued work may still be using the buffers, on the device and on the host.
            queue?.Synchronize();
        }
        catch (AcceleratorException)
        {
        }

        GpuDevice.Release([.. onDevice.Values]);
        onDevice.Clear();
    }

    /// <summary>Frees everything. The stream can be used again.</summary>
    public void Dispose() => device.Retire(this, Free);

    private void Free()
    {
        FreeDeviceMemory();
        var staged = onHost.Values.SelectMany(staging => new IDisposable?[] { staging.Locked, staging.Memory });
        GpuDevice.Release([.. staged, queue]);
        onHost.Clear();
        queue = null;
    }

    private PageLockScope<byte>? TryLock(NativeBuffer memory)
    {
        try
        {
            return device.Accelerator.CreatePageLockFromPinned<byte>((nint)memory.As<byte>(), memory.Bytes);
        }
        catch (Exception refusal) when (refusal is NotSupportedException or AcceleratorException)
        {
            return null;
        }
    }
}
