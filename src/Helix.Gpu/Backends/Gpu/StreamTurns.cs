namespace Helix.Gpu.Backends.Gpu;

/// <summary>
/// Lets a device's streams run side by side until one finds no memory for even one trial. From then until all are disposed
/// they run one at a time, and each first frees the others' buffers.
/// </summary>
internal sealed class StreamTurns
{
    private readonly object gate = new();
    private readonly HashSet<GpuStream> streams = [];
    private int running;
    private bool oneAtATime;

    public bool IsUnused
    {
        get
        {
            lock (gate)
            {
                return streams.Count == 0;
            }
        }
    }

    /// <summary>Waits for a turn, and says whether the stream has the device to itself. A thread may hold only one turn.</summary>
    public bool Begin(GpuStream stream, bool needsAll)
    {
        lock (gate)
        {
            streams.Add(stream);
            oneAtATime |= needsAll;
            while (oneAtATime && running > 0)
            {
                Monitor.Wait(gate);
            }

            if (oneAtATime)
            {
                foreach (var other in streams.Where(other => other != stream))
                {
                    other.FreeDeviceMemory();
                }
            }

            running++;
            return oneAtATime;
        }
    }

    public void End()
    {
        lock (gate)
        {
            running--;
            Monitor.PulseAll(gate);
        }
    }

    /// <summary>After this, no other thread touches the stream.</summary>
    public void Forget(GpuStream stream)
    {
        lock (gate)
        {
            streams.Remove(stream);
            oneAtATime &= streams.Count > 0;
        }
    }
}
