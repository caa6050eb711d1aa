using Helix.Gpu.Backends;

namespace Helix.Gpu.Orchestration;

/// <summary>A back end's sessions, opened when first needed. A worker waits here while all are busy.</summary>
internal sealed class SessionPool(IBackend backend, int size, int threadsEach) : IDisposable
{
    private readonly SemaphoreSlim free = new(size);
    private readonly Stack<ISession> idle = new(size);

    public void Transform(TrialBatch batch)
    {
        ISession? session = null;
        free.Wait();
        try
        {
            lock (idle)
            {
                idle.TryPop(out session);
            }

            session ??= backend.OpenSession(threadsEach);
            session.Transform(batch);
        }
        finally
        {
            if (session is not null)
            {
                lock (idle)
                {
                    idle.Push(session);
                }
            }

            free.Release();
        }
    }

    public void Dispose()
    {
        while (idle.TryPop(out var session))
        {
            session.Dispose();
        }

        free.Dispose();
    }
}
