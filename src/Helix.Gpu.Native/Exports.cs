using Helix.Gpu.Native.Protocol;

namespace Helix.Gpu.Native;

/// <summary>
/// The entry points. A call is a job on a thread of its own, which the caller polls: so Python keeps its signals,
/// and is never called back. Nothing is thrown across.
/// </summary>
internal static unsafe class Exports
{
    /// <summary>Returns the job's handle, or 0 if no thread could be started.</summary>
    [UnmanagedCallersOnly]
    public static long Start(byte* request, long length)
    {
        try
        {
            return Handles.Add(new Job(new ReadOnlySpan<byte>(request, checked((int)length)).ToArray()));
        }
        catch (Exception)
        {
            return 0;
        }
    }

    /// <summary>Waits a while for the job to end, and returns its state as JSON with a closing zero, valid until the next poll.</summary>
    [UnmanagedCallersOnly]
    public static nint Poll(long job, int milliseconds)
    {
        try
        {
            return Handles.Get<Job>(job).Poll(milliseconds);
        }
        catch (Exception)
        {
            return 0;
        }
    }

    /// <summary>Asks the job to stop, and waits a while. Returns 1 once it has ended, when its arrays may be freed.</summary>
    [UnmanagedCallersOnly]
    public static int Stop(long job, int milliseconds)
    {
        try
        {
            return Handles.Get<Job>(job).Stop(milliseconds) ? 1 : 0;
        }
        catch (Exception)
        {
            return 1;
        }
    }

    /// <summary>Frees what a handle stands for. Returns 0 if that failed.</summary>
    [UnmanagedCallersOnly]
    public static int Release(long handle)
    {
        try
        {
            Handles.Release(handle);
            return 1;
        }
        catch (Exception)
        {
            return 0;
        }
    }
}
