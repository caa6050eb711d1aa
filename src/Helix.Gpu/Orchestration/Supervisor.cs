using Helix.Gpu.Backends;
using Helix.Gpu.Planning;
using Helix.Gpu.Surrogates;
using Helix.Gpu.Verification;

namespace Helix.Gpu.Orchestration;

/// <summary>
/// Back ends under watch, which share a job's batches. No batch leaves before it is verified. If a device fails or is wrong and
/// there is a fallback, that batch, those still in flight and all later ones are computed by the fallback.
/// </summary>
internal sealed class Supervisor(TransformJob job, IBackend[] devices, IBackend? fallback, VerifyMode mode, Action<string>? warn) : IBackend
{
    private readonly Lock gate = new();
    private readonly DeviceLane[] lanes = Array.ConvertAll(devices, device => new DeviceLane(device));
    private readonly string names = NamesOf(devices);
    private VerificationRecord record = new(mode);
    private volatile string? failure;

    public Supervisor(TransformJob job, IBackend device, IBackend? fallback, VerifyMode mode, Action<string>? warn)
        : this(job, [device], fallback, mode, warn)
    {
    }

    public string Device => failure is null ? names : $"{fallback!.Device}, after {names} failed";

    public TransformKernel Kernel => failure is null ? devices[0].Kernel : fallback!.Kernel;

    public BatchShape Preferred { get; } = devices.MinBy(device => device.Preferred.Trials)!.Preferred;

    public int? Streams => devices[0].Streams * devices.Length;

    public int Devices => devices.Length;

    public static string NamesOf(IBackend[] devices) => string.Join(", ", devices.Select(device => device.Device));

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
        int share = (sessions + devices.Length - 1) / devices.Length;
        long forDevice = devices.Sum(device => device.HostBytes(Math.Min(share, device.Streams ?? share), threadsEach));
        long forFallback = fallback?.HostBytes(sessions, threadsEach) ?? 0;
        long perVerifier = mode == VerifyMode.Off ? 0 : RowChecker.Bytes(job) * (job.Surrogates is null ? 1 : 8);
        return forDevice + forFallback + sessions * perVerifier;
    }

    public ISession OpenSession(int threads) =>
        new Session(this, own: new(() => devices[0].OpenSession(threads)), fallback: new(() => fallback!.OpenSession(threads)));

    public ISurrogateCounter OpenCounter(int threads) => devices[0].OpenCounter(threads);

    public void Dispose()
    {
        Array.ForEach(lanes, lane => lane.Dispose());
        fallback?.Dispose();
    }

    private Verifier? NewVerifier(DeviceLane lane) => mode == VerifyMode.Off ? null : new(job, mode, lane.Device.Device);

    /// <summary>The least busy device. Among equals, one that has had no work yet, and then the session's last.</summary>
    private DeviceLane Take(DeviceLane? last)
    {
        (int, bool, bool) Rank(DeviceLane lane) => (lane.Load, lane.HasWorked, lane != last);
        lock (gate)
        {
            var best = lanes[0];
            for (int at = 1; at < lanes.Length; at++)
            {
                best = Rank(lanes[at]).CompareTo(Rank(best)) < 0 ? lanes[at] : best;
            }

            best.Load++;
            best.HasWorked = true;
            return best;
        }
    }

    private void Leave(DeviceLane lane)
    {
        lock (gate)
        {
            lane.Load--;
        }
    }

    /// <summary>False if the batch must be computed by the fallback.</summary>
    private bool TryDevice(TrialBatch batch, DeviceLane lane, Lazy<ISession> own, Verifier? verifier)
    {
        Action<TrialBatch> transform = lane.Streams is { } streams ? streams.Transform : own.Value.Transform;
        try
        {
            lane.RequireKnownAnswer(verifier, transform);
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
        private DeviceLane? last;
        private Verifier? verifier;

        public void Transform(TrialBatch batch)
        {
            if (supervisor.failure is not null || !TryDevice(batch))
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

        private bool TryDevice(TrialBatch batch)
        {
            var lane = supervisor.Take(last);
            try
            {
                if (lane != last)
                {
                    // A verifier names its device in what it reports.
                    verifier?.Dispose();
                    (verifier, last) = (null, null);
                    verifier = supervisor.NewVerifier(lane);
                    last = lane;
                }

                return supervisor.TryDevice(batch, lane, own, verifier);
            }
            finally
            {
                supervisor.Leave(lane);
            }
        }
    }
}
