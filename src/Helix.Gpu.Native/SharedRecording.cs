using Helix.Gpu.Workflows;

namespace Helix.Gpu.Native;

/// <summary>A recording that one thread may close while others work on it. Its files stay open until the last has finished.</summary>
internal sealed class SharedRecording(Recording recording) : IDisposable
{
    private readonly Lock counting = new();
    private int users;
    private bool isClosed;

    public T Use<T>(Func<Recording, T> work)
    {
        lock (counting)
        {
            users += isClosed ? throw new HelixInputException("The recording is closed. Open it again; its results are still valid.") : 1;
        }

        try
        {
            return work(recording);
        }
        finally
        {
            lock (counting)
            {
                users--;
                DisposeIfDone();
            }
        }
    }

    public void Dispose()
    {
        lock (counting)
        {
            isClosed = true;
            DisposeIfDone();
        }
    }

    private void DisposeIfDone()
    {
        if (isClosed && users == 0)
        {
            recording.Dispose();
        }
    }
}

/// <summary>Trials, with the recording that must be open while they are used.</summary>
internal sealed record SharedTrials(SharedRecording Recording, Trials Trials)
{
    public T Use<T>(Func<Trials, T> work) => Recording.Use(_ => work(Trials));
}
