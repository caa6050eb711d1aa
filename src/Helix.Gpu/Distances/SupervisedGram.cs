using System.Runtime.ExceptionServices;
using Helix.Gpu.Orchestration;

namespace Helix.Gpu.Distances;

/// <summary>A <see cref="Supervisor"/> for dot products: no block is used before it is verified, and the host takes over on failure.</summary>
/// <param name="devices">They share the blocks. None if the host computes.</param>
/// <param name="host">Null if a device's failure ends the job.</param>
/// <param name="mode">How the devices are verified, or the host if there are none.</param>
/// <param name="warn">Told when the host takes over.</param>
internal sealed class SupervisedGram(IDeviceGram[] devices, IGramEngine? host, VerifyMode mode, Action<string>? warn) : IDisposable
{
    public string Device => (devices.Length, Record.Fallback) switch
    {
        (0, _) => host!.Device,
        (_, null) => DeviceNames,
        _ => $"{host!.Device}, after {DeviceNames} failed",
    };

    /// <summary>Its count is of blocks.</summary>
    public VerificationRecord Record { get; private set; } = new(mode);

    private string DeviceNames => string.Join(", ", devices.Select(device => device.Device));

    public void Compute(GramJob job)
    {
        if (devices.Length > 0 && Record.Fallback is null)
        {
            try
            {
                ComputeOnDevices(job);
                return;
            }
            catch (HelixDeviceException cause) when (host is not null)
            {
                Record = Record with { Fallback = cause.Message };
                warn?.Invoke(Supervisor.Handover(cause));
            }
        }

        GramBlocks.Compute(host!, devices.Length == 0 && mode != VerifyMode.Off ? Checked(job) : job);
    }

    public void Dispose()
    {
        foreach (var device in devices)
        {
            device.Dispose();
        }

        host?.Dispose();
    }

    private void ComputeOnDevices(GramJob job)
    {
        var places = GramBlocks.Places(job.Rows, devices.Length);
        var turn = new Lock();
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(job.Cancellation);
        ExceptionDispatchInfo? failure = null;
        Parallel.For(0, devices.Length, index =>
        {
            // The shares are about equal, so the first speaks for all.
            var ownJob = job with { Progress = index == 0 ? job.Progress : null, Cancellation = stop.Token };
            GramPlace[] ownPlaces = [.. places.Where((_, place) => place % devices.Length == index)];
            try
            {
                devices[index].Compute(ownPlaces, new(ownJob, mode, turn, Note));
            }
            catch (Exception cause)
            {
                Interlocked.CompareExchange(ref failure, ExceptionDispatchInfo.Capture(cause), null);
                stop.Cancel();
            }
        });
        failure?.Throw();
    }

    /// <summary>The host delivers a block for each chunk, so each is checked against that chunk alone.</summary>
    private GramJob Checked(GramJob job)
    {
        FeatureChunk loaded = default;
        void Take(GramBlock block, bool replaces)
        {
            var check = new GramCheck([block.Place], mode, Record.Trials);
            check.Add(loaded);
            Note(check.Require(block, Device));
            job.Take(block, replaces);
        }

        return job with { Read = (first, columns) => loaded = job.Read(first, columns), Take = Take };
    }

    private void Note(double error) => Record = Record with { Trials = Record.Trials + 1, WorstError = Math.Max(Record.WorstError, error) };
}
