using Helix.Gpu.Backends;
using Helix.Gpu.Verification;

namespace Helix.Gpu.Orchestration;

/// <summary>One of the devices that share a job: its streams, its known-answer test, and how much work it has.</summary>
internal sealed class DeviceLane(IBackend device) : IDisposable
{
    private Lazy<bool>? knownAnswer;

    public IBackend Device => device;

    /// <summary>Null where each session is simply a host thread.</summary>
    public SessionPool? Streams { get; } = device.Streams is { } count ? new(device, count, 1) : null;

    /// <summary>Batches that it has now.</summary>
    public int Load { get; set; }

    public bool HasWorked { get; set; }

    /// <summary>Runs the test once. If it failed, every call throws.</summary>
    public void RequireKnownAnswer(Verifier? verifier, Action<TrialBatch> transform) =>
        _ = LazyInitializer.EnsureInitialized(ref knownAnswer, () => new(() =>
        {
            verifier?.CheckKnownAnswer(transform);
            return true;
        })).Value;

    public void Dispose()
    {
        Streams?.Dispose();
        device.Dispose();
    }
}
