using System.Runtime.InteropServices;
using static Helix.Gpu.Kernels.Jit.Compile;

namespace Helix.Gpu.Kernels.Memory;

/// <summary>Cache-aligned, uninitialised memory outside the GC heap, so that the memory budget is exact.</summary>
internal sealed unsafe partial class NativeBuffer : SafeHandle
{
    private const int CacheLine = 64;
    private const int HugePage = 2 << 20;
    private const int AdviseHugePages = 14;

    public NativeBuffer(long bytes, bool pageAligned = false)
        : base(0, ownsHandle: true)
    {
        Bytes = bytes;
        bool huge = bytes >= HugePage && OperatingSystem.IsLinux();
        int alignment = huge ? HugePage : pageAligned ? Environment.SystemPageSize : CacheLine;
        SetHandle((nint)NativeMemory.AlignedAlloc((nuint)Math.Max(bytes, 1), (nuint)alignment));
        if (huge)
        {
            // Fewer page faults and TLB misses. It is only advice, so a refusal does not matter.
            _ = Advise(handle, (nuint)(bytes / HugePage * HugePage), AdviseHugePages);
        }
    }

    public long Bytes { get; }

    public override bool IsInvalid => handle == 0;

    public static NativeBuffer Of<T>(long count)
        where T : unmanaged => new(count * sizeof(T));

    public static NativeBuffer Zeroed(long bytes)
    {
        var buffer = new NativeBuffer(bytes);
        NativeMemory.Clear(buffer.As<byte>(), (nuint)bytes);
        return buffer;
    }

    /// <summary>Replaces a buffer that is missing or too small; its contents are not kept.</summary>
    public static T* Reserve<T>(ref NativeBuffer? buffer, long count)
        where T : unmanaged
    {
        if (buffer is null || buffer.Bytes < count * sizeof(T))
        {
            buffer?.Dispose();
            buffer = Of<T>(count);
        }

        return buffer.As<T>();
    }

    [MethodImpl(Inline)]
    public T* As<T>()
        where T : unmanaged => (T*)handle;

    protected override bool ReleaseHandle()
    {
        NativeMemory.AlignedFree((void*)handle);
        return true;
    }

    [LibraryImport("libc", EntryPoint = "madvise")]
    private static partial int Advise(nint address, nuint length, int advice);
}
