using System.Collections.Concurrent;
using Helix.Gpu.Messages;
using Helix.Gpu.Native.Protocol;
using Helix.Gpu.Workflows;
using Helix.Gpu.Workflows.Calls;

namespace Helix.Gpu.Native;

/// <summary>One request, running on its own thread.</summary>
internal sealed class Job : IDisposable
{
    // A recording can warn long after the call that opened it, so warnings go to whichever job is at work.
    private static readonly AsyncLocal<Job> AtWork = new();

    private readonly CancellationTokenSource stop = new();
    private readonly ConcurrentQueue<string> warnings = new();
    private readonly Reply reply = new();
    private readonly Thread thread;
    private volatile JsonObject? outcome;
    private volatile Progress? progress;
    private nint state;
    private bool isDelivered;

    public Job(byte[] request)
    {
        thread = new(() => Run(request)) { IsBackground = true, Name = "helix job" };
        thread.Start();
    }

    /// <summary>Settings that warn, show progress and stop as the job at work does.</summary>
    public static T Attach<T>(T settings)
        where T : CallSettings => settings with
        {
            OnWarning = message => AtWork.Value?.warnings.Enqueue(message),
            OnProgress = AtWork.Value!.Report,
            Cancellation = AtWork.Value.stop.Token,
        };

    public nint Poll(int milliseconds)
    {
        isDelivered = thread.Join(milliseconds);
        var json = isDelivered ? outcome! : new() { ["stage"] = progress?.Stage, ["share"] = progress?.Share };
        var news = new JsonArray();
        while (warnings.TryDequeue(out string? warning))
        {
            news.Add((JsonNode)warning);
        }

        json["warnings"] = news;
        Marshal.FreeCoTaskMem(Interlocked.Exchange(ref state, Marshal.StringToCoTaskMemUTF8(json.ToJsonString())));
        return state;
    }

    public bool Stop(int milliseconds)
    {
        // What a finished job made may still hold its token.
        if (outcome is null)
        {
            stop.Cancel();
        }

        return thread.Join(milliseconds);
    }

    /// <summary>Only after it has ended.</summary>
    public void Dispose()
    {
        Marshal.FreeCoTaskMem(Interlocked.Exchange(ref state, 0));
        if (!isDelivered)
        {
            reply.Withdraw();
        }

        stop.Dispose();
    }

    private static JsonObject Failure(Exception failure)
    {
        var (kind, message) = failure switch
        {
            OptionException => ("option", failure.Message),
            HelixInputException => ("input", failure.Message),
            HelixException or OperationCanceledException => ("runtime", failure.Message),
            OutOfMemoryException => ("memory", $"The machine ran out of memory. Lower {OptionName.MemoryBytes}, or give {OptionName.Output}."),
            IOException or UnauthorizedAccessException => ("system", $"{failure.Message} Check the disk and its permissions."),
            _ => ("runtime", $"Unexpected failure. Please report this:\n{failure}"),
        };
        return new() { ["error"] = kind, ["message"] = message };
    }

    private void Report(StageProgress stage) => progress = new(stage.Stage, stage.Share);

    private void Run(byte[] text)
    {
        AtWork.Value = this;
        OptionName.Caller = Caller.Python;
        try
        {
            using var culture = new InvariantCulture();
            using var request = new Request(text);
            outcome = new() { ["value"] = Operations.Perform(request, reply) };
        }
        catch (Exception failure)
        {
            reply.Withdraw();
            outcome = Failure(failure);
        }
    }

    private sealed record Progress(string Stage, double Share);
}
