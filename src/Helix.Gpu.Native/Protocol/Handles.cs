using System.Collections.Concurrent;

namespace Helix.Gpu.Native.Protocol;

/// <summary>The objects that the caller holds, by numbers that are never used twice. A stale one is an error, not a crash.</summary>
internal static class Handles
{
    private static readonly ConcurrentDictionary<long, object> Held = new();
    private static long last;

    public static long Add(object value)
    {
        long handle = Interlocked.Increment(ref last);
        Held[handle] = value;
        return handle;
    }

    public static T Get<T>(long handle)
        where T : class =>
        Held.GetValueOrDefault(handle) as T ?? throw new HelixInputException("That object has been freed, or is of another kind. Make it again.");

    public static void Release(long handle)
    {
        if (Held.TryRemove(handle, out object? value))
        {
            (value as IDisposable)?.Dispose();
        }
    }
}
