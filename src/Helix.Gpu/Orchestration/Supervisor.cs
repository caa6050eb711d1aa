using Helix.Gpu.Backends;
using Helix.Gpu.Planning;
using Helix.Gpu.Surrogates;
using Helix.Gpu.Verification;

namespace Helix.Gpu.Orchestration;

/// <summary>
/// A back end under watch. No batch leaves before it is verified. If the device fails or is wrong and there is a
/// fallback, that batch, those still in flight and all later ones are computed by the fallback.
/// </summary>
internal sealed class Supervisor(TransformJob job, IBackend device, IBackend? fallback, VerifyMode mode, Action<string>? warn) : IBackend
{
    private readonly Lock gate = new();
    private readonly SessionPool? streams = device.Streams is { } count ? new(device, count, 1) : null;
    private Lazy<bool>? knownAnswer;
    private VerificationRecord record = new(mode);
    private volatile string? failure;

    public string Device => failure is null ? device.Device : $"{fallback!.Device}, after {device.Device} failed";

    public TransformKernel Kernel => failure is null ? device.Kernel : fallback!.Kernel;

    public BatchShape Preferred => device.Preferred;

    public int? Streams => device.Streams;

    public static string Handover(HelixDeviceException cause) => $"Going on with the CPU. {cause.Message}";

    /// <summary>What has been verified since the last call.</summary>
    public VerificationRecord TakeRecord()
    {
        lock (gate)
        {
            var taken = record with { Fallback = failure };
            record = new(mode);
            return taken;
        }
    }

    public long HostBytes(int sessions, int threadsEach)
    {
        long forDevice = device.HostBytes(Math.Min(sessions, device.Streams ?? sessions), threadsEach);
        long forFallback = fallback?.HostBytes(sessions, threadsEach) ?? 0;
        long perVerifier = mode == VerifyMode.Off ? 0 : RowChecker.Bytes(job) * (job.Surrogates is null ? 1 : 8);
        return forDevice + forFallback + sessions * perVerifier;
    }

    public ISession OpenSession(int threads) =>
        new Session(this, own: new(() => device.OpenSession(threads)), fallback: new(() => fallback!.OpenSession(threads)));

    public ISurrogateCounter OpenCounter(int threads) => device.OpenCounter(threads);

    public void Dispose()
    {
        streams?.Dispose();
        device.Dispose();
        fallback?.Dispose();
    }

    private Verifier? NewVerifier() => mode == VerifyMode.Off ? null : new(job, mode, device.Device);

    /// <summary>False if the batch must be computed by the fallback.</summary>
    private bool TryDevice(TrialBatch batch, Lazy<ISession> own, Verifier? verifier)
    {
        Action<TrialBatch> transform = streams is null ? own.Value.Transform : streams.Transform;
        try
        {
            _ = LazyInitializer.EnsureInitialized(ref knownAnswer, () => new(() =>
            {
                verifier?.CheckKnownAnswer(transform);
                return true;
            })).Value;
            transform(batch);
            var (trials, worst) = verifier?.Check(batch) ?? default;
            lock (gate)
            {
                if (failure is not null)
                {
                    return false;
                }

                record = record with { Trials = record.Trials + trials, WorstError = Math.Max(record.WorstError, worst) };
                return failure is null;
            }
        }
        catch (HelixDeviceException cause) when (fallback is not null)
        {
            if (Interlocked.CompareExchange(ref failure, cause.Message, null) is null)
            {
                warn?.Invoke(Handover(cause));
            }

            return false;
        }
    }

    private sealed class Session(Supervisor supervisor, Lazy<ISession> own, Lazy<ISession> fallback) : ISession
    {
        private readonly Verifier? verifier = supervisor.NewVerifier();

        public void Transform(TrialBatch batch)
        {
            if (supervisor.failure is not null || !supervisor.TryDevice(batch, own, verifier))
            {
                fallback.Value.Transform(batch);
            }
        }

        public void Dispose()
        {
            verifier?.Dispose();
            foreach (var session in new[] { own, fallback }.Where(session => session.IsValueCreated))
            {
                session.Value.Dispose();
            }
        }
    }
}
