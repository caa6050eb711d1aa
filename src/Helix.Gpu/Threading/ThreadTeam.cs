using System.Runtime.ExceptionServices;

namespace Helix.Gpu.Threading;

/// <summary>
/// A parallel loop on threads of its own. Unlike <see cref="Parallel"/> it allocates nothing for each loop and tells
/// each thread its number, so that threads can own scratch memory. The caller is member 0.
/// </summary>
internal sealed class ThreadTeam(int size) : IDisposable
{
    private readonly List<(Thread Thread, SemaphoreSlim Go)> helpers = [];
    private readonly SemaphoreSlim finished = new(0);
    private Action<int, int>? body;
    private int parts;
    private int grain;
    private long next;
    private ExceptionDispatchInfo? failure;

    public int Size => size;

    /// <summary>One loop on a team that ends with it.</summary>
    public static void For(int threads, int parts, Action<int, int> body)
    {
        using var team = new ThreadTeam(threads);
        team.For(parts, body);
    }

    /// <summary>Calls body(part, member) for every part. The first exception stops the loop and is rethrown here.</summary>
    public void For(int parts, Action<int, int> body)
    {
        int wanted = Math.Min(size, parts) - 1;
        if (wanted <= 0)
        {
            for (int part = 0; part < parts; part++)
            {
                body(part, 0);
            }

            return;
        }

        this.body = body;
        this.parts = parts;
        grain = Math.Max(1, parts / (size * 32));
        next = 0;
        failure = null;
        for (int helper = 0; helper < wanted; helper++)
        {
            if (helper == helpers.Count)
            {
                Hire(helper + 1);
            }

            helpers[helper].Go.Release();
        }

        Work(0);
        for (int helper = 0; helper < wanted; helper++)
        {
            finished.Wait();
        }

        this.body = null;
        failure?.Throw();
    }

    public void Dispose()
    {
        foreach (var (thread, go) in helpers)
        {
            go.Release();
            thread.Join();
            go.Dispose();
        }

        helpers.Clear();
        finished.Dispose();
    }

    private void Hire(int member)
    {
        var go = new SemaphoreSlim(0);
        var thread = new Thread(() =>
        {
            for (go.Wait(); body is not null; go.Wait())
            {
                Work(member);
                finished.Release();
            }
        })
        { IsBackground = true, Name = "helix" };
        thread.Start();
        helpers.Add((thread, go));
    }

    private void Work(int member)
    {
        try
        {
            for (long end; (end = Interlocked.Add(ref next, grain)) - grain < parts;)
            {
                for (long part = end - grain; part < Math.Min(end, parts) && failure is null; part++)
                {
                    body!((int)part, member);
                }
            }
        }
        catch (Exception exception)
        {
            Interlocked.CompareExchange(ref failure, ExceptionDispatchInfo.Capture(exception), null);
        }
    }
}
