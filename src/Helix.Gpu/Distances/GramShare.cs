namespace Helix.Gpu.Distances;

/// <summary>One device's access to a job. Devices take turns to read and to deliver, and no block is delivered unchecked.</summary>
/// <param name="job">The whole job.</param>
/// <param name="mode">How blocks are verified.</param>
/// <param name="turn">Shared by the job's devices.</param>
/// <param name="onVerified">Told each block's error.</param>
internal sealed class GramShare(GramJob job, VerifyMode mode, Lock turn, Action<double> onVerified)
{
    private GramCheck? check;

    public GramJob Job => job;

    /// <summary>To check every entry, the host must hold them all in float64, so it takes one block at a time.</summary>
    public int MostBlocks => mode == VerifyMode.All ? 1 : int.MaxValue;

    public void BeginPass(GramPlace[] places) => check = mode == VerifyMode.Off ? null : new(places, mode, seed: 0);

    public void Read(int index, Action<FeatureChunk> copy)
    {
        lock (turn)
        {
            job.Cancellation.ThrowIfCancellationRequested();
            var chunk = job.ReadChunk(index);
            copy(chunk);
            check?.Add(chunk);
        }
    }

    public void Deliver(GramBlock block, string device)
    {
        double? error = check?.Require(block, device);
        lock (turn)
        {
            if (error is not null)
            {
                onVerified(error.Value);
            }

            job.Take(block, true);
        }
    }
}
