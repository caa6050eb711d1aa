namespace Helix.Gpu.Workflows.Calls;

/// <summary>A named part of a call. Its progress is 0 when it is made, and 1 only when it is disposed.</summary>
internal sealed class Stage : IDisposable
{
    private const double AlmostDone = 0.9999;
    private readonly string name;
    private readonly Action<StageProgress>? onProgress;

    public Stage(string name, Action<StageProgress>? onProgress, CancellationToken cancellation)
    {
        cancellation.ThrowIfCancellationRequested();
        this.name = name;
        this.onProgress = onProgress;
        Report(0);
    }

    /// <summary>From any thread.</summary>
    public void Report(double share) => onProgress?.Invoke(new(name, Math.Min(share, AlmostDone)));

    public void Dispose() => onProgress?.Invoke(new(name, 1));
}
